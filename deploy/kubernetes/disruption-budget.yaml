apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: matchproof
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: matchproof}

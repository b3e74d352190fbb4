apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: matchproof
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: matchproof}
  minReplicas: 2
  maxReplicas: 20
  metrics:
    # Of the one core requested, since a process that is flooded with small requests uses about one.
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}

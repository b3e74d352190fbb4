apiVersion: v1
kind: Service
metadata:
  name: matchproof
  labels: {app.kubernetes.io/name: matchproof}
spec:
  selector: {app.kubernetes.io/name: matchproof}
  ports:
    - {name: http, port: 8000, targetPort: http}

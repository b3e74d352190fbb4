apiVersion: apps/v1
kind: Deployment
metadata:
  name: matchproof
spec:  # the autoscaler owns the number of replicas
  selector:
    matchLabels: {app.kubernetes.io/name: matchproof}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 25%}
  template:
    metadata:
      labels: {app.kubernetes.io/name: matchproof}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8000"
    spec:
      # Otherwise the Service below would set MATCHPROOF_PORT to a URL, which the server reads as its own setting.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 550  # the pause before SIGTERM, then the longest upload, solve and download
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: matchproof}
      containers:
        - name: matchproof
          image: matchproof:1.1.0
          ports:
            - {name: http, containerPort: 8000}
          env:
            - name: MATCHPROOF_API_KEYS
              valueFrom:
                secretKeyRef: {name: matchproof, key: api-keys, optional: true}
          resources:  # the server takes its threads and its memory budget from the limits
            requests: {cpu: "1", memory: 4Gi}
            limits: {cpu: "2", memory: 4Gi}
          startupProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150  # time to compile on the one core requested, should no shipped kernels fit the node
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            preStop:  # keeps serving until every node has stopped sending requests here
              exec: {command: [sleep, "5"]}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 64Mi}

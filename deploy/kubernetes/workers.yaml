apiVersion: apps/v1
kind: Deployment
metadata:
  name: extremal-worker
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: extremal
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: extremal
        app.kubernetes.io/component: worker
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 15
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      containers:
        # A worker serves nothing, so it has no probes. One that hangs loses its leases.
        - name: worker
          image: extremal:0.1.0
          args: [worker, --coordinator, "http://extremal-coordinator:7244", --threads, "$(CORES)", --log-format, json]
          env:
            - name: EXTREMAL_TOKEN
              valueFrom:
                secretKeyRef: {name: extremal, key: worker-token}
            # Audits and bars go by the machine, and a pod's own name says nothing of that.
            - name: EXTREMAL_HOST
              valueFrom:
                fieldRef: {fieldPath: spec.nodeName}
            - name: CORES
              valueFrom:
                resourceFieldRef: {resource: limits.cpu}
          resources:
            requests: {cpu: "4", memory: 1Gi}
            limits: {cpu: "4", memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]

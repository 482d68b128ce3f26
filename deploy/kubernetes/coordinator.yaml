apiVersion: v1
kind: Service
metadata:
  name: extremal-coordinator
spec:
  selector:
    app.kubernetes.io/name: extremal
    app.kubernetes.io/component: coordinator
  ports:
    - name: grpc
      port: 7244
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: extremal-coordinator
spec:
  serviceName: extremal-coordinator
  # A store has one coordinator.
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: extremal
      app.kubernetes.io/component: coordinator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: extremal
        app.kubernetes.io/component: coordinator
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: coordinator
          image: extremal:0.1.0
          args:
            - coordinator
            - --listen=0.0.0.0:7244
            - --log-format=json
            - --allow-host=extremal-coordinator
            - --allow-host=extremal-coordinator.$(NAMESPACE)
            - --allow-host=extremal-coordinator.$(NAMESPACE).svc
            - --allow-host=extremal-coordinator.$(NAMESPACE).svc.cluster.local
          env:
            - name: NAMESPACE
              valueFrom:
                fieldRef: {fieldPath: metadata.namespace}
            - name: EXTREMAL_TOKEN
              valueFrom:
                secretKeyRef: {name: extremal, key: owner-token}
            - name: EXTREMAL_WORKER_TOKEN
              valueFrom:
                secretKeyRef: {name: extremal, key: worker-token}
          ports:
            - name: grpc
              containerPort: 7244
          # Kubernetes' own gRPC probe cannot send the token that every call needs.
          startupProbe:
            exec: &health
              command: [extremal, health, --coordinator, "127.0.0.1:7244"]
            timeoutSeconds: 5
            periodSeconds: 5
            failureThreshold: 120
          readinessProbe:
            exec: *health
            timeoutSeconds: 5
          livenessProbe:
            exec: *health
            timeoutSeconds: 10
            periodSeconds: 30
          resources:
            requests: {cpu: "1", memory: 512Mi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: store, mountPath: /data}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: scratch
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: store
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 5Gi}

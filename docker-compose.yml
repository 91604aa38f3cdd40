# docs/deployment.md says how to write the .env that this needs.
name: pinchoff

x-pinchoff: &pinchoff
  build: .
  env_file:
    - path: .env
      required: false
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
    bucket: { condition: service_completed_successfully }
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  stop_grace_period: 60s
  restart: unless-stopped

x-s3-keys: &s3-keys
  AWS_ACCESS_KEY_ID: pinchoff
  AWS_SECRET_ACCESS_KEY: ${S3_SECRET_KEY:?see docs/deployment.md}

x-settings: &settings
  <<: *s3-keys
  DATABASE_URL: postgres://pinchoff@postgres/pinchoff
  PGPASSWORD: ${POSTGRES_PASSWORD:?see docs/deployment.md}
  REDIS_URL: redis://:${REDIS_PASSWORD:?see docs/deployment.md}@redis:6379
  PINCHOFF_S3_BUCKET: pinchoff
  PINCHOFF_S3_ENDPOINT: http://s3:8333
  PINCHOFF_DRAIN_SECONDS: 45

services:
  api:
    <<: *pinchoff
    command: [serve, --only, api]
    environment:
      <<: *settings
      PINCHOFF_OPERATOR_EMAIL: ${PINCHOFF_OPERATOR_EMAIL:?see docs/deployment.md}
      PINCHOFF_OPERATOR_PASSWORD: ${PINCHOFF_OPERATOR_PASSWORD:?see docs/deployment.md}
    ports: ['${API_ADDRESS:-127.0.0.1}:${API_PORT:-4680}:4680']

  worker:
    <<: *pinchoff
    command: [serve, --only, worker]
    environment:
      <<: *settings
      # Left alone, each replica would take as many jobs as the host has cores.
      PINCHOFF_EXTRACTION_SLOTS: ${PINCHOFF_EXTRACTION_SLOTS:-1}
      PINCHOFF_TRAINING_SLOTS: ${PINCHOFF_TRAINING_SLOTS:-1}
      # These are in .env for the API alone.
      PINCHOFF_OPERATOR_EMAIL: ''
      PINCHOFF_OPERATOR_PASSWORD: ''
      PINCHOFF_OIDC_ISSUER: ''
      PINCHOFF_OIDC_CLIENT_ID: ''
      PINCHOFF_OIDC_CLIENT_SECRET: ''
    deploy:
      replicas: ${WORKERS:-2}

  postgres:
    image: postgres:18
    # Each Pinchoff process may open 14 connections.
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_USER: pinchoff
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?see docs/deployment.md}
    volumes: ['postgres:/var/lib/postgresql']
    shm_size: 256mb
    healthcheck:
      # By TCP, because the server that sets up a new volume answers on the socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=pinchoff]
      interval: 5s
      start_period: 60s
    restart: unless-stopped

  redis:
    image: redis:7.2
    # Nothing is saved: the queue is rebuilt from Postgres.
    command:
      - redis-server
      - --save
      - ''
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${REDIS_PASSWORD:?see docs/deployment.md}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?see docs/deployment.md}
    healthcheck:
      test: [CMD-SHELL, 'redis-cli ping | grep -q PONG']
      interval: 5s
    restart: unless-stopped

  s3:
    image: &seaweedfs chrislusf/seaweedfs:4.18
    # The master, the filer and the volume server ask for no key, so they stay on loopback.
    command:
      - server
      - -dir=/data
      - -ip=127.0.0.1
      - -ip.bind=127.0.0.1
      - -master.volumePreallocate=false
      - -master.volumeSizeLimitMB=1024
      - -volume.max=0
      - -s3
      - -s3.ip.bind=0.0.0.0
      - -s3.port.iceberg=0
    environment: *s3-keys
    volumes: ['s3:/data']
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:8333/healthz']
      interval: 5s
      start_period: 60s
    stop_grace_period: 30s
    restart: unless-stopped

  bucket:
    image: *seaweedfs
    network_mode: service:s3
    depends_on:
      s3: { condition: service_healthy }
    entrypoint: [sh, -c]
    command:
      - |
        ask() { echo "$$1" | weed shell -master=127.0.0.1:9333; }
        exists() { ask s3.bucket.list | grep -qw pinchoff; }
        exists || { ask 's3.bucket.create -name pinchoff' && exists; }

volumes:
  postgres:
  s3:

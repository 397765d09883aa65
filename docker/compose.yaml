# docs/operations.md says which variables to set. Passwords stand in URLs, so use letters and digits only.
name: riskportal

x-environment: &environment
  DATABASE_URL: postgres://portal:${RISKPORTAL_DATABASE_PASSWORD:?}@database/portal
  REDIS_URL: redis://:${RISKPORTAL_REDIS_PASSWORD:?}@broker/0
  RISKPORTAL_SECRET_KEY: ${RISKPORTAL_SECRET_KEY:?}
  RISKPORTAL_URL: ${RISKPORTAL_URL:-}
  # A name without a value is taken from .env, and stays unset if it is not there, so that its default holds.
  # They are listed because `env_file` would hand the owner's password to the web server and the workers too.
  RISKPORTAL_DEBUG:
  RISKPORTAL_REQUESTS_PER_MINUTE:
  RISKPORTAL_WRITE_WAIT_SECONDS:
  RISKPORTAL_SMALL_JOB_SECONDS:
  RISKPORTAL_LARGE_JOB_SECONDS:
  RISKPORTAL_JOB_MEMORY_MB:
  RISKPORTAL_JOB_LOST_SECONDS:
  RISKPORTAL_MAP_TILES:
  RISKPORTAL_MAP_ATTRIBUTION:
  RISKPORTAL_OIDC_CLIENT_ID:
  RISKPORTAL_OIDC_CLIENT_SECRET:
  RISKPORTAL_OIDC_ISSUER:
  RISKPORTAL_OIDC_AUTHORIZATION_URL:
  RISKPORTAL_OIDC_TOKEN_URL:
  RISKPORTAL_OIDC_USERINFO_URL:
  RISKPORTAL_OIDC_JWKS_URL:
  RISKPORTAL_OIDC_TRUST_EMAIL:
  RISKPORTAL_FILES:
  AWS_ACCESS_KEY_ID:
  AWS_SECRET_ACCESS_KEY:
  AWS_SESSION_TOKEN:
  AWS_DEFAULT_REGION:
  AWS_REGION:
  AWS_ENDPOINT_URL:
  AWS_REQUEST_CHECKSUM_CALCULATION:
  AWS_RESPONSE_CHECKSUM_VALIDATION:

x-portal: &portal
  image: riskportal
  # Only `prepare` builds the image. No registry holds it, so whatever has this name there is someone else's.
  pull_policy: never
  init: true
  # Time to finish requests, and for a worker to put its job back in the queue.
  stop_grace_period: 30s
  restart: unless-stopped
  environment: *environment
  volumes:
    - files:/var/lib/riskportal/files
  depends_on:
    prepare:
      condition: service_completed_successfully
    database:
      condition: service_healthy
    broker:
      condition: service_healthy

x-worker-health: &worker-health
  test: ["CMD", "riskportal", "worker", "--alive"]
  interval: 60s
  timeout: 30s
  start_period: 60s

services:
  database:
    image: riskportal-database
    build:
      context: .
      dockerfile: Dockerfile.database
    pull_policy: never
    restart: unless-stopped
    # Parallel queries share their memory here, and outgrow Docker's 64 MB.
    shm_size: 1gb
    # Time for the last checkpoint. Without it, the next start has to recover.
    stop_grace_period: 2m
    command: ["postgres", "-c", "max_connections=200"]
    environment:
      POSTGRES_USER: owner
      POSTGRES_PASSWORD: ${RISKPORTAL_OWNER_PASSWORD:?}
      RISKPORTAL_DATABASE_PASSWORD: ${RISKPORTAL_DATABASE_PASSWORD:?}
    volumes:
      - database:/var/lib/postgresql/data
      - ./create-database.sh:/docker-entrypoint-initdb.d/20-riskportal.sh:ro
    healthcheck:
      # Over TCP, since the image's first, temporary server listens on its socket only.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "owner", "--dbname", "portal"]
      interval: 5s
      retries: 30

  broker:
    image: redis:7-alpine
    restart: unless-stopped
    user: redis
    environment:
      REDISCLI_AUTH: ${RISKPORTAL_REDIS_PASSWORD:?}
    command: ["sh", "-c", 'exec redis-server --save "" --requirepass "$$REDISCLI_AUTH"']
    healthcheck:
      test: ["CMD", "redis-cli", "-e", "ping"]
      interval: 5s
      retries: 30

  prepare:
    <<: *portal
    build:
      context: ..
      dockerfile: docker/Dockerfile
    restart: "no"
    command: ["prepare"]
    environment:
      <<: *environment
      DATABASE_URL: postgres://owner:${RISKPORTAL_OWNER_PASSWORD:?}@database/portal
    volumes:
      - files:/var/lib/riskportal/files
      - backups:/var/lib/riskportal/backups
    depends_on:
      database:
        condition: service_healthy

  web:
    <<: *portal
    ports:
      - 127.0.0.1:${RISKPORTAL_PORT:-8000}:8000
    healthcheck:
      test: ["CMD", "entrypoint.sh", "healthy"]
      interval: 15s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *portal
    command: ["worker", "--queue", "small"]
    healthcheck: *worker-health
    deploy:
      replicas: 2

  large-worker:
    <<: *portal
    command: ["worker", "--queue", "large"]
    healthcheck: *worker-health

volumes:
  database:
  files:
  backups:

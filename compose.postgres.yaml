# Tollgate with PostgreSQL and Redis, at http://127.0.0.1:8080. compose.yaml has MongoDB instead.
#
#   echo "TOLLGATE_MASTER_KEY=$(openssl rand -base64 32)" >> .env   # once; keep it, it seals the signing keys
#   echo "COMPOSE_FILE=compose.postgres.yaml" >> .env
#   docker compose up --build --wait
#   docker compose exec tollgate tollgate user add --email user@example.com --password-stdin
name: tollgate

services:
  tollgate:
    build: .
    restart: unless-stopped
    environment:
      TOLLGATE_ISSUER: ${TOLLGATE_ISSUER:-http://127.0.0.1:8080}
      TOLLGATE_MASTER_KEY: ${TOLLGATE_MASTER_KEY:?make one with openssl rand -base64 32 and keep it in .env}
      TOLLGATE_API_STRICT: "true"
      TOLLGATE_POSTGRES_URL: postgres://tollgate@postgres:5432/tollgate?sslmode=disable
      TOLLGATE_REDIS_URL: redis://redis:6379
    ports:
      - 127.0.0.1:8080:8080
    networks: [default, stores]
    volumes:
      - tollgate:/data
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: tollgate
      POSTGRES_HOST_AUTH_METHOD: trust
    networks: [stores]
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the server that sets the volume up does not listen on.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, tollgate]
      interval: 5s
      timeout: 3s
      start_period: 60s

  redis:
    image: redis:8
    restart: unless-stopped
    # Only a cache: nothing in it needs to outlive a restart.
    command: [redis-server, --save, "", --appendonly, "no"]
    networks: [stores]
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 5s
      timeout: 3s

networks:
  # The stores have no password, so they publish no port and share a network with Tollgate alone.
  stores:
    internal: true

volumes:
  tollgate:
  postgres:

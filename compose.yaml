# Tollgate with MongoDB and Redis, at http://127.0.0.1:8080. compose.postgres.yaml has PostgreSQL instead.
#
#   echo "TOLLGATE_MASTER_KEY=$(openssl rand -base64 32)" >> .env   # once; keep it, it seals the signing keys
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
      TOLLGATE_MONGO_URL: mongodb://mongo:27017/tollgate?replicaSet=rs0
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
      mongo: {condition: service_healthy}
      redis: {condition: service_healthy}

  mongo:
    # MongoDB 8 does not run on Linux 6.19 to 7.0.13, and some builds refuse later kernels too. There, put
    # MONGO_VERSION=7.0 into .env before the first start: 7.0 cannot open a volume that 8.0 has used.
    image: mongo:${MONGO_VERSION:-8.0}
    restart: unless-stopped
    command: [--replSet, rs0, --bind_ip_all]
    networks: [stores]
    volumes:
      - mongo:/data/db
    healthcheck:
      # The first check starts the replica set. It is healthy once it takes writes.
      test:
        - CMD
        - mongosh
        - --quiet
        - --eval
        - |
          if (!db.hello().setName) rs.initiate({_id: "rs0", members: [{_id: 0, host: "mongo:27017"}]});
          quit(db.hello().isWritablePrimary ? 0 : 1);
      interval: 10s
      timeout: 10s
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
  mongo:

# Neo4j 5.26 and the kg-rz service, reachable from this machine only. See docs/reference/operations.md.
#
#   export NEO4J_URI=bolt://127.0.0.1:7687 NEO4J_PASSWORD=choose-eight-or-more-characters
#   export KG_RZ_TOKEN=choose-sixteen-or-more-characters
#   docker compose up --wait          # or only the database: docker compose up --wait neo4j
services:
  neo4j:
    image: neo4j:5.26-community
    restart: unless-stopped
    ports:
      - "127.0.0.1:7474:7474"
      - "127.0.0.1:7687:7687"
    # The image's own NEO4J_AUTH takes no password with a slash. After the first start this sets nothing.
    entrypoint: ["tini", "-g", "--", "bash", "-c"]
    command:
      - >-
        /startup/docker-entrypoint.sh neo4j-admin dbms set-initial-password -- "$$PASSWORD"
        && exec /startup/docker-entrypoint.sh neo4j
    environment:
      PASSWORD: "${NEO4J_PASSWORD:?set NEO4J_PASSWORD to eight or more characters}"
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_server_memory_heap_max__size: 2G
      NEO4J_server_memory_pagecache_size: 512M
    volumes:
      - data:/data
    healthcheck:
      test: ["CMD-SHELL", 'cypher-shell -u neo4j -p "$$PASSWORD" "RETURN 1"']
      interval: 10s
      timeout: 15s
      retries: 10
      start_period: 30s

  kg-rz:
    build: .
    restart: on-failure:3
    depends_on:
      neo4j:
        condition: service_healthy
    ports:
      - "127.0.0.1:8000:8000"
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: "${NEO4J_PASSWORD}"
      KG_RZ_TOKEN: "${KG_RZ_TOKEN:-}"
      KG_RZ_PUBLIC_URL: "${KG_RZ_PUBLIC_URL:-}"

volumes:
  data:

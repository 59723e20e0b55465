# NEO4J_PASSWORD=<8 characters or more> docker compose up
services:
  # Builds the listener before Neo4j starts. Everything works without it, so a failed build stops nothing.
  plugin:
    build: .
    user: root
    entrypoint: [sh, -c]
    command: [ppneo plugin build /plugins/ppneo.jar || echo "Neo4j starts without a new plugin."]
    environment:
      PPNEO_CACHE: /cache
    volumes:
      - plugins:/plugins
      - cache:/cache

  neo4j:
    image: neo4j:5.26.30-community
    # The image's NEO4J_AUTH refuses a password that holds "/" or starts with "-". So its entrypoint first runs
    # this command, as the user neo4j, and then starts the server as usual.
    command:
      - sh
      - -c
      - |
        set -e
        # neo4j-admin reads @NAME as a file of arguments, and @@ as one @.
        case "$$INITIAL_PASSWORD" in @*) INITIAL_PASSWORD="@$$INITIAL_PASSWORD" ;; esac
        neo4j-admin dbms set-initial-password -- "$$INITIAL_PASSWORD"
        unset INITIAL_PASSWORD
        exec /startup/docker-entrypoint.sh neo4j
    environment:
      # The image would take any name that starts with NEO4J_ for a setting.
      INITIAL_PASSWORD: ${NEO4J_PASSWORD:?set NEO4J_PASSWORD to 8 characters or more}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_internal_cypher_use__parameter__size: "false"
      NEO4J_server_memory_heap_max__size: 2g
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - data:/data
      - plugins:/plugins
    depends_on:
      plugin:
        condition: service_completed_successfully
    restart: unless-stopped

  ppneo:
    build: .
    # A published port does not reach the container's loopback. On the host it is open to loopback only.
    command: [serve, --metrics-port, "9464", --metrics-host, 0.0.0.0]
    ports:
      - 127.0.0.1:9464:9464
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD}
      PPNEO_TIMEZONE: ${PPNEO_TIMEZONE:-UTC}
    depends_on:
      - neo4j
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:9464/healthz', timeout=5)"]
      interval: 15s
      timeout: 10s
      start_period: 90s
    init: true
    stop_grace_period: 30s
    restart: unless-stopped

  web:
    build: .
    # The first start makes a personal link and prints it: see `docker compose logs web`.
    entrypoint: [sh, -c]
    command:
      - '[ -e "$$PPNEO_HOME/web/links.json" ] || ppneo web link admin; exec ppneo web --host 0.0.0.0'
    ports:
      - 127.0.0.1:8040:8040
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD}
      PPNEO_HOME: /home/ppneo
      PPNEO_TIMEZONE: ${PPNEO_TIMEZONE:-UTC}
    volumes:
      - links:/home/ppneo
    depends_on:
      - neo4j
    init: true
    restart: unless-stopped

volumes:
  cache:
  data:
  links:
  plugins:

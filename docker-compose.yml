# packd and Mosquitto. Put the passwords in .env first: see docs/install.md.

x-confined: &confined
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-packd: &packd
  <<: *confined
  build:
    context: .
    dockerfile: config/docker/Dockerfile
  healthcheck:
    test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/healthz"]
    interval: 10s
    timeout: 5s
    retries: 3

services:
  mosquitto:
    <<: *confined
    image: eclipse-mosquitto:2
    user: "1883:1883"
    working_dir: /mosquitto
    entrypoint: [sh, config/start]
    environment:
      MQTT_PACKD_PASSWORD: ${MQTT_PACKD_PASSWORD:-}
      MQTT_VIEWER_PASSWORD: ${MQTT_VIEWER_PASSWORD:-}
      MQTT_OPERATOR_PASSWORD: ${MQTT_OPERATOR_PASSWORD:-}
      MQTT_PLANNER_PASSWORD: ${MQTT_PLANNER_PASSWORD:-}
      MQTT_SCADA_PASSWORD: ${MQTT_SCADA_PASSWORD:-}
      MQTT_CAMERA_PASSWORD: ${MQTT_CAMERA_PASSWORD:-}
      MQTT_CONVEYOR_PASSWORD: ${MQTT_CONVEYOR_PASSWORD:-}
      MQTT_ROBOT_PASSWORD: ${MQTT_ROBOT_PASSWORD:-}
      MQTT_SALT_PASSWORD: ${MQTT_SALT_PASSWORD:-}
      MQTT_TRUCK_PASSWORD: ${MQTT_TRUCK_PASSWORD:-}
      MQTT_LOAD_PASSWORD: ${MQTT_LOAD_PASSWORD:-}
      MQTT_PLAYOUT_PASSWORD: ${MQTT_PLAYOUT_PASSWORD:-}
      MQTT_SENSORS_PASSWORD: ${MQTT_SENSORS_PASSWORD:-}
      MQTT_DEVICE_PASSWORD: ${MQTT_DEVICE_PASSWORD:-}
      MQTT_DASHBOARD_PASSWORD: ${MQTT_DASHBOARD_PASSWORD:-}
    ports: ["1883:1883"]
    volumes:
      - ./config/mosquitto:/mosquitto/config:ro
      - mosquitto-data:/mosquitto/data
    healthcheck:
      test: [CMD-SHELL, 'mosquitto_sub -u packd -P "$$MQTT_PACKD_PASSWORD" -t packd/health -E']
      interval: 10s
      timeout: 5s
      retries: 3
    restart: unless-stopped

  packd:
    <<: *packd
    command: [run, --config, /etc/packd/packd.toml]
    environment:
      PACKD_MQTT__PASSWORD: ${MQTT_PACKD_PASSWORD:-}
      PACKD_ACCESS__PASSWORD: ${PAGE_PASSWORD:-}
    ports: ["8080:8080"]
    volumes:
      - ./config/docker/packd.toml:/etc/packd/packd.toml:ro
      - packd-data:/var/lib/packd
    depends_on:
      mosquitto:
        condition: service_healthy
    restart: unless-stopped

  # On a broker of its own, so that made-up fish never reach a real robot.
  demo:
    <<: *packd
    profiles: [demo]
    command: [demo, --http, "0.0.0.0:8080"]
    environment:
      PACKD_ACCESS__ALLOW_ANONYMOUS: "true"
      PACKD_RETENTION__MEGABYTES: "256"
    ports: ["127.0.0.1:8081:8080"]

volumes:
  mosquitto-data:
  packd-data:

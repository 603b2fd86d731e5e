FROM node:22-bookworm-slim AS node

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
# The build fetches the chart library and the camera's models with npm.
COPY --from=node /usr/local /usr/local
WORKDIR /source
COPY . .
RUN dotnet publish src/Monitor.Server -p:PublishReadyToRun=true -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN ln -s /app/opmon /usr/local/bin/opmon && install -d -o "$APP_UID" -m 700 /data
USER $APP_UID
ENV OPMON_DATA=/data OPMON_URLS=http://0.0.0.0:5080 OPMON_MQTT=0.0.0.0:1883
VOLUME /data
EXPOSE 5080 1883
# The image has no curl.
HEALTHCHECK --interval=10s --timeout=3s --start-period=60s \
    CMD ["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/5080 && printf 'GET /readyz HTTP/1.0\\r\\n\\r\\n' >&3 && head -1 <&3 | grep -q ' 200'"]
ENTRYPOINT ["opmon"]
CMD ["serve"]

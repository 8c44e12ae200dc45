FROM node:24-bookworm-slim AS build
WORKDIR /opt/trapline
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
WORKDIR /opt/trapline
COPY --from=build /opt/trapline/package.json /opt/trapline/LICENSE ./
COPY --from=build /opt/trapline/node_modules node_modules
COPY --from=build /opt/trapline/dist dist
COPY --from=build /opt/trapline/profiles profiles
RUN ln -s /opt/trapline/dist/trapline.cjs /usr/local/bin/trapline \
  && install -d -o node -g node -m 700 /var/lib/trapline
USER node
VOLUME /var/lib/trapline
ENV TRAPLINE_CONFIG=/etc/trapline/trapline.yaml
ENTRYPOINT ["trapline"]
CMD ["run"]

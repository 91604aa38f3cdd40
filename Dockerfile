FROM node:24-bookworm-slim AS base
WORKDIR /app

FROM base AS manifest
COPY package.json package-lock.json .npmrc ./

FROM manifest AS build
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY tsconfig.json tsconfig.build.json rolldown.config.js ./
COPY scripts/prepare.js scripts/
COPY bin bin
COPY prisma prisma
COPY examples examples
COPY libs libs
COPY apps apps
# A checkout may be private to its owner, and the server runs as someone else.
RUN npm run build && chmod -R a+rX package.json apps bin dist prisma

# The optional packages are the embedded Postgres, Prisma's tools, and add-ons that have a fallback.
FROM manifest AS packages
RUN npm ci --omit=dev --omit=optional --ignore-scripts --no-audit --no-fund

FROM base AS runtime
COPY --from=packages /app/node_modules node_modules
COPY --from=build /app/package.json package.json
COPY --from=build /app/apps/api/schema apps/api/schema
COPY --from=build /app/bin bin
COPY --from=build /app/prisma prisma
COPY --from=build /app/dist dist
# Fargate makes a volume root's unless the image declares it and gives it an owner.
RUN mkdir /data && chown node:node /data /tmp
VOLUME ["/data", "/tmp"]
ENV NODE_ENV=production \
    PINCHOFF_DATA=/data \
    PINCHOFF_HOST=0.0.0.0 \
    PINCHOFF_METRICS_PORT=9464
# The user `node`, by number so that an orchestrator can tell that it is not root.
USER 1000:1000
EXPOSE 4680 9464
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s \
    CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PINCHOFF_METRICS_PORT}/health/ready`).then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["node", "bin/pinchoff.js"]
CMD ["serve", "--only", "api"]

# RDS signs with authorities of its own, which Node does not know.
FROM runtime AS aws
ADD --chmod=444 https://truststore.pki.rds.amazonaws.com/global/global-bundle.pem /app/rds-ca.pem

# Last, so that a build which names no target fetches nothing from AWS.
FROM runtime

import { randomBytes } from 'node:crypto';

const secret = (bytes: number): string => randomBytes(bytes).toString('hex');

/** A manager's configuration that runs as it is. */
export function managerTemplate(state: string): string {
  return `# Trapline's manager. Run it with "trapline manager --config FILE".
# After a change run "trapline check", then "trapline reload", each with --config FILE.
# Any secret may be text, \${VARIABLE} or { file: PATH }. Durations take ms, s, m, h or d.

listen: 0.0.0.0:162   # where the sites' traps arrive, on UDP
state: ${JSON.stringify(state)}   # the store's folder; relative paths start at this file

# "trapline manager add-site SITE --address HOST:PORT" gives a site keys of its own.
# Sites may instead share these two communities, but each can then speak for any other.
# Once every site has its own keys, replace them with "siteKeysOnly: true".
community: "${secret(12)}"
ackCommunity: "${secret(12)}"

http:   # the console, the API and Prometheus metrics
  listen: 127.0.0.1:8161
  token: "${secret(24)}"   # may do everything; add people with "trapline users add"
  # tls: { cert: /etc/trapline/cert.pem, key: /etc/trapline/key.pem }

outputs:
  # - { name: archive, type: file, path: /var/log/trapline/alarms.json }
  # - { name: nms, type: snmp, address: "192.0.2.2:162", community: "\${NMS_COMMUNITY}" }
  # - { name: tickets, type: webhook, url: "https://tickets.example.net/hook" }

# retention: { age: 90d, count: 10000000 }   # how much history is kept
`;
}

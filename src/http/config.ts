import * as z from 'zod';
import { endpoint, path, secret, type Value } from '../config/values.ts';

/** A secret that survives the trip in an `Authorization` header. */
function token(): Value<string> {
  return secret({ max: 1024 }).refine((typed) => /^[!-~]([ -~]*[!-~])?$/.test(typed), {
    message: 'must be printable ASCII, with no space at either end, to fit in an HTTP header',
  });
}

export const httpSection = z
  .strictObject({
    listen: endpoint(8161).describe('Where the API and the console listen, as HOST:PORT'),
    token: token().optional().describe('The bearer token that may read and act; required'),
    readToken: token().optional().describe('A second bearer token, which may only read'),
    tls: z
      .strictObject({
        cert: path().describe('A PEM file with the certificate, then its chain'),
        key: path().describe('A PEM file with the private key, not encrypted'),
      })
      .optional()
      .describe('Serve HTTPS; a reload reads both files again'),
  })
  .superRefine(({ token, readToken }, context) => {
    if (token === undefined) {
      const message =
        'is required with http.listen, or anyone on the network could act on alarms; make one with "openssl rand -hex 24"';
      context.addIssue({ code: 'custom', path: ['token'], message });
    } else if (token === readToken) {
      const message = 'is the same as http.token; give it its own value';
      context.addIssue({ code: 'custom', path: ['readToken'], message });
    }
  });

export type HttpSettings = z.output<typeof httpSection>;

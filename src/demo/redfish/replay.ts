/** `trapline capture --replay` of a Redfish capture. */
import { isObject } from '../../../drivers/redfish/service/json.ts';
import { type Endpoint, formatEndpoint } from '../../model/endpoint.ts';
import { codeOf, TraplineError } from '../../model/errors.ts';
import { type Resources, ROOT } from './resources.ts';
import { SimulatedRedfish } from './service.ts';

/** Undefined if the text is no Redfish capture, which may make it one of IPMI. */
export function redfishCaptureIn(text: string, file: string): Resources | undefined {
  if (!/^\s*\{/.test(text) || !text.includes(`"${ROOT}"`)) return undefined;
  const refuse = (why: string): never => {
    throw new TraplineError(
      'usage',
      `${file} ${why}; make it again with "trapline capture -I redfish"`,
    );
  };
  let resources: Resources;
  try {
    resources = JSON.parse(text);
  } catch {
    return refuse('is cut short or is not JSON');
  }
  const odd = [ROOT, ...Object.keys(resources)].find((uri) => !isObject(resources[uri]));
  return odd === undefined ? resources : refuse(`has no resource at ${odd.slice(0, 200)}`);
}

export async function replayRedfish(
  resources: Resources,
  listen: Endpoint,
  { user, password }: { user?: string | undefined; password?: string | undefined },
): Promise<SimulatedRedfish> {
  const account = { user: user || 'monitor', password: password ?? 'simulated' };
  return SimulatedRedfish.start({ resources, ...listen, ...account }).catch((error: unknown) => {
    const message = `cannot listen on ${formatEndpoint(listen)} (${codeOf(error)}); give another --listen`;
    throw new TraplineError('unavailable', message);
  });
}

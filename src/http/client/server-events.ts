import { RequestFailure } from './failure.ts';

export interface ServerEvent {
  /** `message` unless the server names another. */
  type: string;
  data: string;
}

/** Reads a `text/event-stream` (WHATWG HTML, 9.2.6). An event may have `longest` characters. */
export async function* serverEvents(
  body: AsyncIterable<Uint8Array>,
  longest: number = 1 << 20,
): AsyncGenerator<ServerEvent> {
  const decoder = new TextDecoder();
  let partial = '';
  let afterReturn = false;
  let type = '';
  let data = '';
  for await (const chunk of body) {
    const text = decoder.decode(chunk, { stream: true });
    if (text === '') continue;
    const lines = (afterReturn && text[0] === '\n' ? text.slice(1) : text).split(/\r\n|\r|\n/);
    afterReturn = text.endsWith('\r');
    lines[0] = partial + lines[0];
    partial = lines.pop() as string;
    for (const line of lines) {
      const [, field, value = ''] = /^([^:]*)(?:: ?(.*))?$/s.exec(line) ?? [];
      if (field === 'data') data += `${value}\n`;
      if (field === 'event') type = value;
      if (line !== '') continue;
      if (data !== '') yield { type: type || 'message', data: data.slice(0, -1) };
      type = data = '';
    }
    if (partial.length + data.length > longest) {
      throw new RequestFailure('too-large', `an event is longer than ${longest} characters`);
    }
  }
}

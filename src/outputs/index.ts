import type { OutputEntry } from './config.ts';
import { fileOutput } from './lines.ts';
import type { Output, OutputContext } from './output.ts';

/** It must not wait for the far end: an output that is down keeps nothing from starting. */
export async function openOutput(entry: OutputEntry, context: OutputContext): Promise<Output> {
  switch (entry.type) {
    case 'file':
      return fileOutput(entry.path, entry.format);
    case 'snmp':
      return new (await import('./forward.ts')).Forwarder(
        entry,
        context as Required<OutputContext>,
      );
    case 'nats':
      return new (await import('./nats/output.ts')).NatsOutput(entry, context);
  }
}

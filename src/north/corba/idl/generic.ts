// What every IRP shares (3GPP TS 32.313).
import { type ExceptionType, Module } from '../orb/module.ts';
import { short, string } from '../orb/types.ts';
import { UtcT } from './omg.ts';

export const PREFIX = '3gppsa5.org';

export const genericDefs = new Module(PREFIX, 'ManagedGenericIRPConstDefs');
export const IRPTime = genericDefs.typedef('IRPTime', UtcT);
export const Signal = genericDefs.enum('Signal', ['OK', 'FAILURE', 'PARTIALFAILURE']);
export const VersionNumberSet = genericDefs.sequence('VersionNumberSet', string);
export const MethodList = genericDefs.sequence(
  'MethodList',
  genericDefs.struct('Method', {
    name: string,
    parameters: genericDefs.sequence('ParameterList', string),
  }),
);
export const StringOpt = genericDefs.optional('StringTypeOpt', string);
export const ShortOpt = genericDefs.optional('ShortTypeOpt', short);

export const genericSystem = new Module(PREFIX, 'ManagedGenericIRPSystem');
export const InvalidParameter = genericSystem.exception('InvalidParameter', { parameter: string });
export const ParameterNotSupported = genericSystem.exception('ParameterNotSupported', {
  parameter: string,
});
export const OperationNotSupported = genericSystem.exception('OperationNotSupported', {});

/** The exception by which one operation says that it failed. */
export type Failure = ExceptionType<{ reason: typeof string }>;

export function failure(module: Module, name: string): Failure {
  return module.exception(name, { reason: string });
}

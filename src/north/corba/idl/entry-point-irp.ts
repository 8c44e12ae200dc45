// The Entry Point IRP (3GPP TS 32.363, Release 6).
import { Module } from '../orb/module.ts';
import { string } from '../orb/types.ts';
import {
  failure,
  InvalidParameter,
  MethodList,
  OperationNotSupported,
  PREFIX,
  VersionNumberSet,
} from './generic.ts';

export const entryPointSystem = new Module(PREFIX, 'EPIRPSystem');
const Result = entryPointSystem.enum('ResultType', ['OK', 'Failure']);
const IrpElement = entryPointSystem.struct('IRPElement', {
  irpId: string,
  irpVersions: VersionNumberSet,
  irpManagementScope: entryPointSystem.optional(
    'IRPManagementScopeOpt',
    entryPointSystem.sequence('IRPManagementScopeType', string),
  ),
});
const SupportedIrps = entryPointSystem.sequence(
  'SupportedIRPListType',
  entryPointSystem.struct('SupportedIRPListTypeElement', {
    systemDN: string,
    irpList: entryPointSystem.sequence('IRPListType', IrpElement),
  }),
);

export const InvalidIrpVersion = failure(entryPointSystem, 'InvalidIRPVersion');
export const InvalidRequestedParameters = failure(entryPointSystem, 'InvalidRequestedParameters');
export const UnknownIrpReference = failure(entryPointSystem, 'UnknownIRPReference');
const REFUSALS = [OperationNotSupported, InvalidParameter];

export const EPIRP = entryPointSystem.interface('EPIRP', {
  get_IRP_outline: {
    doc: 'An empty version gives every object that is served; another, those that have it.',
    in: { iRPVersion: string },
    out: { result: Result, supportedIRPList: SupportedIrps },
    raises: [failure(entryPointSystem, 'GetIRPOutline'), InvalidIrpVersion],
  },
  get_IRP_reference: {
    doc: 'Gives a stringified reference.',
    in: { managerIdentifier: string, systemDn: string, irpId: string },
    out: { result: Result, iRPReference: string },
    raises: [failure(entryPointSystem, 'GetIRPReference'), InvalidRequestedParameters],
  },
  release_IRP_reference: {
    doc: 'The reference stays valid.',
    in: { managerIdentifier: string, iRPReference: string },
    out: { result: Result },
    raises: [failure(entryPointSystem, 'ReleaseIRPReference'), UnknownIrpReference],
  },
  get_EP_IRP_versions: {
    in: {},
    out: { result: VersionNumberSet },
    raises: [failure(entryPointSystem, 'GetEPIRPVersions')],
  },
  get_EP_IRP_operations_profile: {
    in: { iRPVersion: string },
    out: { result: MethodList },
    raises: [failure(entryPointSystem, 'GetEPIRPOperationsProfile'), ...REFUSALS],
  },
  get_EP_IRP_notification_profile: {
    in: { iRPVersion: string },
    out: { result: MethodList },
    raises: [failure(entryPointSystem, 'GetEPIRPNotificationProfile'), ...REFUSALS],
  },
});

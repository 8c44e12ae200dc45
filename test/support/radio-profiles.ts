import * as trial from '../../drivers/kit/trial.ts';
import { allProtocols } from '../../src/gateway/drivers.ts';
import { loadProfile as load, type Profile } from '../../src/profiles/profile.ts';

export const PROTOCOLS = await allProtocols();

export const loadProfile = (reference: string) => load(reference, PROTOCOLS);
export const prepareTrial = (profile: Profile) => trial.prepareTrial(profile, PROTOCOLS);
export const checkExamples = (profile: Profile) => trial.checkExamples(profile, PROTOCOLS);

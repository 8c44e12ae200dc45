export { type ShippedProfile, shippedProfiles } from './alarm-types.ts';
export { deviceProfileSchema } from './schema.ts';
export { checkSourceProfile } from './trial.ts';

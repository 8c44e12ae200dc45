/** Switches for faults of firmware that cannot be detected. Where FreeIPMI has one, this is its name. */
export const WORKAROUNDS = [
  'assumebmcowner',
  'ignorescanningdisabled',
  'assumesystemevent',
  'trustcomparison',
  'ignorepowerstate',
  'ignorechassisflags',
  'ignoreselfull',
  'nodcmi',
  'nochecksumcheck',
  'idzero',
  'endianseq',
  'noauthcodecheck',
] as const;

/** FreeIPMI's switches for what is always done here, accepted so that its settings can be copied. */
export const NEEDLESS_WORKAROUNDS = [
  'authcap',
  'opensesspriv',
  'supermicro20',
  'integritycheckvalue',
  'discretereading',
  'assumemaxsdrrecordcount',
  'skipchecks',
] as const;

export type Workaround = (typeof WORKAROUNDS)[number] | (typeof NEEDLESS_WORKAROUNDS)[number];

export const ALL_WORKAROUNDS: readonly Workaround[] = [...WORKAROUNDS, ...NEEDLESS_WORKAROUNDS];

/** `assume-bmc-owner` is `assumebmcowner`. */
export function workaroundNamed(typed: string): Workaround | undefined {
  const bare = typed.toLowerCase().replace(/[\s_-]/g, '');
  return ALL_WORKAROUNDS.find((each) => each === bare);
}

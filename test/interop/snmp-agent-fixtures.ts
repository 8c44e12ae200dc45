export const TOOLS = { programs: { snmpget: 'snmp' } };
export const KEYS = { authKey: 'auth-secret', privKey: 'priv-secret' };
export const NOC = { name: 'noc', auth: 'sha256', priv: 'aes', ...KEYS } as const;
export const AS_NOC = '-v3 -u noc -l authPriv -a SHA-256 -A auth-secret -x AES -X priv-secret';

# The expected results are model-labelled.
source: 3GPP TS 27.007
profile: at-modem
after:
  4: { alarms: { source registration: "major: The network denies mobile data, although it allows calls" } }
  6: { alarms: {}, readings: { registration: home ok } }

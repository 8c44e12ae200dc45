# The expected results are model-labelled.
source: ModemManager's tests of registration replies
profile: at-modem
after:
  1: &restricted { alarms: { source registration: "major: No network service: restricted local services only" } }
  2: &home { alarms: {}, readings: { registration: home ok } }
  3: *restricted
  4: *home
  5: *restricted
  6: *home
  7: { alarms: { source registration: "major: No network service: not registered" } }
  8: *home
  9: { alarms: { source registration: "major: No network service: searching" } }

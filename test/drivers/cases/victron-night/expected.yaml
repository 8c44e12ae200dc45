# The expected results are model-labelled.
source: Venus OS removes a solar inverter that has switched off
profile: victron
after:
  1: { alarms: {}, readings: { p/pvinverter/20/Ac/Power: 936 ok } }
  2: { alarms: {}, readings: { p/pvinverter/20/Ac/Power: null unknown } }
  3: { alarms: { p/battery/512 device-gone: major } }

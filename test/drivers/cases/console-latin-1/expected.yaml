# The expected results are model-labelled.
source: A console with a German locale
profile: gsm-console
after:
  2: { alarms: &door { TÜR door: "minor: Tür geöffnet" }, readings: { temperature: 41.5 ok, battery: 53.4 ok, vswr: 1.25 ok } }
  # 1,234 could be either of two numbers.
  3: { alarms: *door, readings: { battery: null unknown }, rejected: [3] }

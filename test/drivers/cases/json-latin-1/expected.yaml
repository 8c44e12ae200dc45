# The expected results are model-labelled.
source: A controller with a French locale
profile: json
after:
  3:
    alarms: { entrée door: "minor: Ouverte: 1,5} à 20 °C" }
    readings: { volts: 53.5 ok, amps: -7.25 ok }

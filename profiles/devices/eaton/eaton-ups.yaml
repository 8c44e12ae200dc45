description: Eaton, Powerware and MGE UPSes with a network card
checked: "Recording: a 93E's readings. There was no MIB for its own objects"
extends: ups
recognise:
  sysObjectID: [1.3.6.1.4.1.534.1, 1.3.6.1.4.1.705.1]
  answers: 1.3.6.1.4.1.534.1.2

objects:
  xupsEnvAmbientTemp: 1.3.6.1.4.1.534.1.6.1
  xupsEnvRemoteTemp: 1.3.6.1.4.1.534.1.6.5
  xupsEnvRemoteHumidity: 1.3.6.1.4.1.534.1.6.6

messages:
  - get: [xupsEnvAmbientTemp.0, xupsEnvRemoteTemp.0, xupsEnvRemoteHumidity.0]
    reading:
      - { name: Ambient temperature, like: celsius, value: $xupsEnvAmbientTemp }
      - { name: Probe temperature, like: celsius, value: $xupsEnvRemoteTemp }
      - { name: Probe humidity, like: humidity, value: $xupsEnvRemoteHumidity }

examples:
  - input: xupsEnvAmbientTemp.0=25
    expect: { name: Ambient temperature, value: 25 }

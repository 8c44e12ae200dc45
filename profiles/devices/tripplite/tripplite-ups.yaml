description: Tripp Lite UPSes with an SNMPWEBCARD
checked: "Recording: readings and a bad battery. There was no MIB for its own objects"
extends: ups
recognise:
  sysObjectID: 1.3.6.1.4.1.850
  answers: 1.3.6.1.4.1.850.100.1.2

objects:
  tlUpsSerial: { oid: 1.3.6.1.4.1.850.100.1.1.2, fixed: true }
  tlEnvTemperatureC: 1.3.6.1.4.1.850.101.1.1.1
  tlEnvHumidity: 1.3.6.1.4.1.850.101.1.2.1

messages:
  - get: [tlUpsSerial.0, tlEnvTemperatureC.0, tlEnvHumidity.0]
    identity: { serial: $tlUpsSerial }
    reading:
      - { name: Ambient temperature, like: celsius, value: $tlEnvTemperatureC }
      - { name: Ambient humidity, like: humidity, value: $tlEnvHumidity }

examples:
  - input: tlEnvTemperatureC.0=22
    expect: { name: Ambient temperature, value: 22 }

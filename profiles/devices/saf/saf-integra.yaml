description: SAF Tehnika Integra-X microwave radios
checked: "Recording: readings. MIB only: alarms. It declares no traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.7571.100.1.1.7.10
  answers: 1.3.6.1.4.1.7571.100.1.1.7.10

objects:
  integraX: 1.3.6.1.4.1.7571.100.1.1.7.10
  integraXradioAtxPower: integraX.2.1.1
  integraXradioAtxFrequency: integraX.2.1.2
  integraXradioArxLevel: integraX.2.1.3
  integraXradioArxFrequency: integraX.2.1.9
  integraXradioBtxPower: integraX.2.2.1
  integraXradioBtxFrequency: integraX.2.2.2
  integraXradioBrxLevel: integraX.2.2.3
  integraXradioBrxFrequency: integraX.2.2.9
  integraXmodemAacquireStatus:
    { oid: integraX.3.1.1, labels: &integraXmodemAacquireStatus { 1: acquireInProgress,
      2: acquireLocked, 3: acquireFailed } }
  integraXmodemAnormalizedMse: integraX.3.1.2
  integraXmodemArxCapacity: integraX.3.1.9
  integraXmodemAtxCapacity: integraX.3.1.10
  integraXmodemBacquireStatus: { oid: integraX.3.2.1, labels: *integraXmodemAacquireStatus }
  integraXmodemBnormalizedMse: integraX.3.2.2
  integraXmodemBrxCapacity: integraX.3.2.9
  integraXmodemBtxCapacity: integraX.3.2.10
  integraXsysCPUtemperature: integraX.4.2
  integraXsysLicenseGenStatus:
    { oid: integraX.4.4, labels: { 1: ok, 2: expired, 3: unknown, 4: unlimitedTime } }
  integraXsysPSUvoltage: integraX.4.5
  integraXsysPSUcurrent: integraX.4.6
  integraXsysPSUpower: integraX.4.7
  integraXsysBoardTemperature: integraX.4.8
  integraXsysDeviceSerial: { oid: integraX.4.12, fixed: true }
  integraXsysDeviceProductModel: { oid: integraX.4.13, fixed: true }

messages:
  - get: [integraXsysDeviceProductModel.0, integraXsysDeviceSerial.0, integraXsysLicenseGenStatus.0,
          integraXsysCPUtemperature.0, integraXsysBoardTemperature.0, integraXsysPSUvoltage.0,
          integraXsysPSUcurrent.0, integraXsysPSUpower.0]
    list: whole
    identity: { manufacturer: SAF Tehnika, model: $integraXsysDeviceProductModel,
        serial: $integraXsysDeviceSerial }
    raise:
      - { state: $integraXsysLicenseGenStatus, fault: expired, code: configuration, severity: major,
          text: The licence has expired }
    reading:
      - { name: Processor temperature, like: celsius, value: $integraXsysCPUtemperature,
          scale: 0.1 }
      - { name: Board temperature, like: celsius, value: $integraXsysBoardTemperature, scale: 0.1 }
      - { name: Supply voltage, like: voltage, value: $integraXsysPSUvoltage, scale: 0.001 }
      - { name: Supply current, like: current, value: $integraXsysPSUcurrent, scale: 0.001 }
      - { name: Supply power, like: power, value: $integraXsysPSUpower, scale: 0.001 }

  - get: [integraXmodemAacquireStatus.0, integraXradioArxLevel.0, integraXradioAtxPower.0,
          integraXmodemAnormalizedMse.0, integraXmodemArxCapacity.0, integraXmodemAtxCapacity.0,
          integraXradioAtxFrequency.0, integraXradioArxFrequency.0]
    resource: radio/A
    label: Radio A
    list: whole
    raise:
      - { state: $integraXmodemAacquireStatus, good: acquireLocked, code: lof }
    reading:
      - { name: Receive level, like: rx-level, value: $integraXradioArxLevel }
      - { name: Transmit power, like: tx-level, value: $integraXradioAtxPower }
      - { name: MSE, like: quality, value: $integraXmodemAnormalizedMse, scale: 0.1 }
      - { name: Receive capacity, like: rate, value: $integraXmodemArxCapacity, scale: 0.001 }
      - { name: Transmit capacity, like: rate, value: $integraXmodemAtxCapacity, scale: 0.001 }
      - { name: Transmit frequency, like: radio-frequency, value: $integraXradioAtxFrequency,
          scale: 0.001 }
      - { name: Receive frequency, like: radio-frequency, value: $integraXradioArxFrequency,
          scale: 0.001 }

  - get: [integraXmodemBacquireStatus.0, integraXradioBrxLevel.0, integraXradioBtxPower.0,
          integraXmodemBnormalizedMse.0, integraXmodemBrxCapacity.0, integraXmodemBtxCapacity.0,
          integraXradioBtxFrequency.0, integraXradioBrxFrequency.0]
    resource: radio/B
    label: Radio B
    list: whole
    raise:
      - { state: $integraXmodemBacquireStatus, good: acquireLocked, code: lof }
    reading:
      - { name: Receive level, like: rx-level, value: $integraXradioBrxLevel }
      - { name: Transmit power, like: tx-level, value: $integraXradioBtxPower }
      - { name: MSE, like: quality, value: $integraXmodemBnormalizedMse, scale: 0.1 }
      - { name: Receive capacity, like: rate, value: $integraXmodemBrxCapacity, scale: 0.001 }
      - { name: Transmit capacity, like: rate, value: $integraXmodemBtxCapacity, scale: 0.001 }
      - { name: Transmit frequency, like: radio-frequency, value: $integraXradioBtxFrequency,
          scale: 0.001 }
      - { name: Receive frequency, like: radio-frequency, value: $integraXradioBrxFrequency,
          scale: 0.001 }

examples:
  - input: |
      integraXmodemBacquireStatus.0=acquireFailed
    expect:
      - { kind: raise, type: los, severity: critical, text: "Radio B: The modem has lost lock" }

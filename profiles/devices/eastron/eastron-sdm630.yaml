description: Eastron SDM630 three-phase meters
checked: The tables of mbmd and sdm_modbus, served by pymodbus; no real meter
protocol: modbus
number: 14
poll: 10s
maxRegisters: 80

objects:
  voltage-l1: { table: input, address: 0, type: float32 }
  voltage-l2: { table: input, address: 2, type: float32 }
  voltage-l3: { table: input, address: 4, type: float32 }
  current-l1: { table: input, address: 6, type: float32 }
  current-l2: { table: input, address: 8, type: float32 }
  current-l3: { table: input, address: 10, type: float32 }
  power: { table: input, address: 52, type: float32 }
  frequency: { table: input, address: 70, type: float32 }
  energy: { table: input, address: 72, type: float32 }

catalogue:
  mains:
    { trap: 1, eventType: environmentalAlarm, probableCause: commercialPowerFailure, subsystem: power,
      text: Mains failure, repairAdvice: "Check the breaker, then call the power company." }

# Only L1 has a limit, since the meter may be wired to one phase. It is below half of any mains voltage.
readings:
  voltage-l1:
    { type: voltage, unit: Volts, precision: 1, subsystem: power, tidemarks: true, alarm: mains,
      limits: { severity: major, low: 50, hysteresis: 20, samples: 2 } }
  voltage-l2: { type: voltage, unit: Volts, precision: 1, subsystem: power }
  voltage-l3: { type: voltage, unit: Volts, precision: 1, subsystem: power }
  current-l1: { type: current, unit: Amps, precision: 2, subsystem: power }
  current-l2: { type: current, unit: Amps, precision: 2, subsystem: power }
  current-l3: { type: current, unit: Amps, precision: 2, subsystem: power }
  power: { type: power, unit: Watts, precision: 0, subsystem: power }
  frequency: { unit: Hz, precision: 2, subsystem: power }
  energy: { unit: kWh, precision: 2 }

messages:
  - { get: voltage-l1, reading: { name: voltage-l1, value: $value } }
  - { get: voltage-l2, reading: { name: voltage-l2, value: $value } }
  - { get: voltage-l3, reading: { name: voltage-l3, value: $value } }
  - { get: current-l1, reading: { name: current-l1, value: $value } }
  - { get: current-l2, reading: { name: current-l2, value: $value } }
  - { get: current-l3, reading: { name: current-l3, value: $value } }
  - { get: power, reading: { name: power, value: $value } }
  - { get: frequency, reading: { name: frequency, value: $value } }
  - { get: energy, reading: { name: energy, value: $value } }

examples:
  - input: |
      input 0 0x4366 0x3334
      input 0 0 0
      input 0 0 0
    expect:
      - { id: voltage-l1, value: 230.2, unit: Volts }
      - { value: 0 }
      - { value: 0, status: critical }
      - { kind: raise, type: mains, severity: major }

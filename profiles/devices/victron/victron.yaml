description: Victron site power (Venus OS) - batteries, chargers, inverters and their alarms
checked: Victron's list of attributes; no real GX device
protocol: mqtt
number: 8
poll: 30s # publishing stops 60 s after the last keepalive
silence: 100s

subscribe: N/${portal|+}/#

send:
  poll: { topic: R/$portal/keepalive }

maps:
  level: { 0: cleared, 1: warning, 2: major, false: cleared }
  chargerLevel: { 14: warning, 65: warning, 66: warning }
  chargerError:
    { 1: battery too hot, 2: battery voltage too high, 3: battery temperature sensor wrongly wired,
      4: battery temperature sensor wrongly wired, 5: battery temperature sensor disconnected,
      6: battery voltage sense wrongly wired, 7: battery voltage sense wrongly wired,
      8: battery voltage sense disconnected, 9: too much loss in the battery cables,
      17: charger too hot, 18: charging current too high, 19: charging current reversed,
      20: bulk charging took too long, 22: own temperature sensor wrongly wired,
      23: own temperature sensor disconnected, 34: input current too high }
  busError:
    { 1: off because another phase is off, 2: old and new MK2 types are mixed,
      3: the number of devices is wrong, 4: no other device was found, 5: output voltage too high,
      6: error in the DDC program, 7: the BMS needs an assistant, 10: clocks out of step,
      14: the device cannot transmit, 16: the dongle is missing, 17: the master has failed,
      18: overvoltage at the output of a slave, 22: the device cannot be a slave,
      24: switch-over protection, 25: incompatible firmware, 26: internal error }
  gensetError:
    { 5: emergency stop, 7: oil pressure too low, 25: starter battery low, 26: the start failed,
      63: fuel low, 72: engine too hot, 73: winding too hot, 130: control unit lost,
      132: service is due, 137: air filter, 156: inverter overload, 163: DC overload,
      165: emergency stop, 166: no connection }
  batteryError:
    { 1: it failed to start, 2: no batteries are connected, 3: a battery is unknown, 4: the batteries differ in type,
      5: the number of batteries is wrong, 6: the shunt is missing, 11: hardware error, 13: voltage too high,
      14: voltage too low, 15: too hot, 16: too cold, 17: hardware fault, 25: pre-charging failed,
      26: the safety contactor has failed, 27: current too high }
  startError: { 1: remote start is disabled, 2: the generator reports a fault }
  sensorStatus: { 1: is disconnected, 2: is short-circuited, 3: is wired in reverse }
  tankAlarm: { Low: tank-low, High: tank-high }

# An alarm that is not here keeps Victron's name as its type.
catalogue:
  device-gone:
    { trap: 1, severity: major, eventType: equipmentAlarm, probableCause: replaceableUnitMissing,
      text: The device has gone, repairAdvice: Check its power and its data cable. }
  GridLost:
    { type: mains, trap: 2, eventType: environmentalAlarm, probableCause: commercialPowerFailure,
      subsystem: power, text: Mains failure,
      repairAdvice: "Check the breaker, then call the power company." }
  LowBattery: &low
    { type: battery-low, trap: 3, eventType: environmentalAlarm, probableCause: lowBatteryThreshold,
      subsystem: power, text: Battery low, repairAdvice: Restore mains or bring a generator. }
  LowVoltage: { <<: *low, text: Battery voltage low }
  LowSoc: { <<: *low, text: Battery nearly empty }
  HighVoltage:
    { type: battery-high, trap: 4, eventType: environmentalAlarm, subsystem: power,
      probableCause: rectifierHighVoltage, text: Battery voltage high }
  HighTemperature:
    { type: temperature-high, trap: 5, eventType: environmentalAlarm, subsystem: temperature,
      probableCause: highTemperature, text: Temperature high }
  LowTemperature:
    { type: temperature-low, trap: 6, eventType: environmentalAlarm, subsystem: temperature,
      probableCause: lowTemperature, text: Temperature low }
  Overload:
    { type: overload, trap: 7, eventType: equipmentAlarm, probableCause: powerProblem,
      subsystem: power, text: Inverter overloaded }
  device-error:
    { trap: 8, severity: major, eventType: equipmentAlarm, probableCause: equipmentMalfunction,
      subsystem: power, text: The device reports a fault,
      repairAdvice: Look the error's number up in the device's manual. }
  generator:
    { trap: 9, severity: major, eventType: environmentalAlarm, probableCause: generatorFailure,
      subsystem: power, text: The generator reports a fault,
      repairAdvice: "Read the generator's panel, and check its fuel and starter battery." }
  input:
    { trap: 10, eventType: environmentalAlarm, probableCause: externalPointFailure,
      text: A digital input is in alarm }
  sensor:
    { trap: 11, severity: minor, eventType: equipmentAlarm, probableCause: inputDeviceError,
      text: A sensor is faulty, repairAdvice: Check the sensor and its cable. }
  tank-low: { trap: 12, eventType: environmentalAlarm, probableCause: materialSupplyExhausted, text: Tank level low }
  tank-high: { trap: 13, eventType: environmentalAlarm, probableCause: thresholdCrossed, text: Tank level high }

# The names are D-Bus paths. Give one limits in a profile that extends this.
readings:
  Dc/0/Voltage: &volts { type: voltage, unit: Volts, precision: 2, subsystem: power }
  Dc/0/Current: &amps { type: current, unit: Amps, precision: 1, subsystem: power }
  Dc/0/Power: &watts { type: power, unit: Watts, precision: 0, subsystem: power }
  Dc/0/Temperature: &degrees { type: temperature, unit: degrees C, precision: 1, subsystem: temperature }
  Soc: &charge { type: charge, unit: percent, precision: 1, subsystem: power, tidemarks: true }
  TimeToGo: &seconds { type: time, unit: seconds, precision: 0 }
  Dc/Battery/Voltage: { <<: *volts, tidemarks: true }
  Dc/Battery/Current: *amps
  Dc/Battery/Power: *watts
  Dc/Battery/Temperature: *degrees
  Dc/Battery/Soc: *charge
  Dc/Battery/TimeToGo: *seconds
  Dc/Pv/Power: *watts
  Pv/V: *volts
  Yield/Power: *watts
  Ac/ActiveIn/L1/V: *volts
  Ac/Out/L1/V: *volts
  Ac/Out/L1/P: *watts
  Ac/Grid/L1/Power: *watts
  Ac/Consumption/L1/Power: *watts
  Ac/Power: *watts
  Temperature: *degrees
  StarterVoltage: *volts
  Engine/CoolantTemperature: *degrees
  Level: { type: level, unit: percent, precision: 0 }
  Humidity: { type: humidity, unit: percent, precision: 0 }

messages:
  # The one topic that comes before any keepalive, and so the way to learn the portal.
  - topic: N/$portal/system/0/Serial
    remember: { portal: $portal }

  - topic: N/$portal/$name
    where: { name: [keepalive, heartbeat, full_publish_completed] }
    ignore: true
  # The GX device's own settings and services, which are no equipment.
  - topic: N/$portal/$service/#
    where: { service: [settings, platform, logger, fronius, modbusclient, modbustcp, adc, ble, digitalinputs] }
    remember: { portal: $portal }

  # A solar inverter switches itself off every night.
  - topic: N/$portal/pvinverter/$instance/#
    where: { payload: "" }
    unknown: $portal/pvinverter/$instance
  - topic: N/$portal/$service/$instance/#
    where: { payload: "" }
    raise: { code: device-gone, resource: &device $portal/$service/$instance }
    unknown: *device

  - topic: N/$portal/$service/$instance/#
    has: value
    remember: { portal: $portal }
    clear: { code: device-gone, resource: *device }
    understood: false
    continue: true
  - topic: N/$portal/$service/$instance/#
    has: value
    reading: { name: $rest, resource: *device, value: $value, declared: true }
    continue: true

  # A null says nothing, so it clears nothing.
  - where: { value: "null" }
    ignore: true

  # A level other than 0, 1 and 2 is an alarm of unknown severity.
  - topic: N/$portal/$service/$instance/Alarms/$alarm
    has: value
    raise: &alarm { code: $alarm, resource: *device, qualifier: $alarm, severity: &level "${value:level|indeterminate}" }
  - topic: N/$portal/$service/$instance/Ac/Alarms/$alarm
    has: value
    raise: *alarm
  - topic: N/$portal/$service/$instance/Alarms/$phase/$alarm
    has: value
    where: { phase: [L1, L2, L3] }
    raise: { <<: *alarm, qualifier: $phase/$alarm }
  # Older releases of Venus OS keep the automatic start under Generator0.
  - topic: N/$portal/$service/$instance/Generator0/Alarms/$alarm
    has: value
    raise: *alarm
  - topic: N/$portal/tank/$instance/Alarms/$alarm/State
    has: value
    raise: { code: "${alarm:tankAlarm}", resource: $portal/tank/$instance, severity: *level }
  - topic: N/$portal/$service/$instance/Alarms/$alarm/State
    has: value
    raise: *alarm
  - topic: N/$portal/$service/$instance/Alarms/$alarm/$setting
    where: { setting: [Enable, Active, Restore, Delay] }
    ignore: true
  - topic: N/$portal/digitalinput/$instance/State
    ignore: true
  - topic: N/$portal/digitalinput/$instance/Alarm
    has: value
    raise: { code: input, resource: $portal/digitalinput/$instance, severity: *level }

  # Error codes: 0 is none. Newer generators list their errors by name, and an empty one is none.
  - topic: N/$portal/$service/$instance/#
    where: { service: &generators [genset, dcgenset, generator], rest: [ErrorCode, Error, Generator0/Error], value: 0 }
    clear: &generator { code: generator, resource: *device }
  - topic: N/$portal/$service/$instance/ErrorCode
    has: value
    where: { service: *generators }
    raise: { <<: *generator, text: "Generator error $value: ${value:gensetError|see its manual}" }
  - topic: N/$portal/$service/$instance/#
    has: value
    where: { service: *generators, rest: [Error, Generator0/Error] }
    raise: { <<: *generator, text: "Generator error $value: ${value:startError|see its manual}" }
  - topic: N/$portal/$service/$instance/#
    where: { rest: &errors [ErrorCode, VebusError, Error, Bms/Error], value: 0 }
    clear: &error { code: device-error, resource: *device, qualifier: $rest }
  - topic: N/$portal/$service/$instance/#
    has: value
    where: { rest: ErrorCode, service: [solarcharger, charger, multi, dcdc, inverter] }
    raise:
      { <<: *error, severity: "${value:chargerLevel|major}",
        text: "Charger error $value: ${value:chargerError|see its manual}" }
  - topic: N/$portal/$service/$instance/#
    has: value
    where: { rest: ErrorCode, service: battery }
    raise: { <<: *error, text: "Battery error $value: ${value:batteryError|see its manual}" }
  - topic: N/$portal/$service/$instance/#
    has: value
    where: { rest: VebusError }
    raise: { <<: *error, text: "VE.Bus error $value: ${value:busError|see its manual}" }
  - topic: N/$portal/$service/$instance/#
    has: value
    where: { rest: *errors }
    raise: { <<: *error, text: The device reports error $value }
  - topic: N/$portal/$service/$instance/Error/$slot/Id
    where: { value: "" }
    clear: &listed { code: device-error, resource: *device, qualifier: Error/$slot }
  - topic: N/$portal/$service/$instance/Error/$slot/Id
    has: value
    raise: { <<: *listed, text: The device reports error $value }

  # States, of which some are faults.
  - topic: N/$portal/$service/$instance/#
    where: { rest: State, service: &converters [vebus, inverter, multi, charger, solarcharger, dcdc, alternator, acsystem], value: 2 }
    raise: *error
  - topic: N/$portal/$service/$instance/#
    where: { rest: [State, StatusCode], service: &others [genset, dcgenset, generator, battery, pvinverter], value: 10 }
    raise: *error
  - topic: N/$portal/$service/$instance/#
    where: { rest: State, service: battery, value: 11 }
    raise: *error
  - topic: N/$portal/$service/$instance/#
    where: { rest: Io/AllowToDischarge, service: battery, value: 0 }
    raise: { <<: *error, text: The battery forbids discharging }
  - topic: N/$portal/$service/$instance/#
    where: { rest: Io/AllowToDischarge, service: battery, value: 1 }
    clear: *error
  - topic: N/$portal/$service/$instance/#
    where: { rest: Equalization/Pending, value: 2 }
    raise: { <<: *error, severity: minor, text: Equalising the battery has failed }
  - topic: N/$portal/$service/$instance/#
    where: { rest: Equalization/Pending, value: [0, 1] }
    clear: *error
  - topic: N/$portal/$service/$instance/#
    where: { rest: Status, service: evcharger, value: [8, 9, 10, 11, 12, 13, 14] }
    raise: *error
  - topic: N/$portal/$service/$instance/#
    where: { rest: State, service: *converters, value: [0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 244, 245, 246, 247, 248, 249, 250, 252] }
    clear: *error
  - topic: N/$portal/$service/$instance/#
    where: { rest: [State, StatusCode], service: *others, value: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] }
    clear: *error
  - topic: N/$portal/$service/$instance/#
    where: { rest: Status, service: evcharger, value: [0, 1, 2, 3, 4, 5, 6, 7] }
    clear: *error
  - topic: N/$portal/$service/$instance/Status
    where: { service: &sensors [tank, temperature], value: 0 }
    clear: &sensor { code: sensor, resource: *device }
  - topic: N/$portal/$service/$instance/Status
    where: { service: *sensors, value: [1, 2, 3] }
    raise: { <<: *sensor, text: "The sensor ${value:sensorStatus}" }

  # The past, settings and identity.
  - topic: N/$portal/$service/$instance/$branch/#
    where:
      branch:
        [History, Diagnostics, Settings, Devices, Mgmt, Interfaces, Capabilities, ProductId, ProductName,
          CustomName, DeviceInstance, Serial, FirmwareVersion, HardwareVersion, Connected, Position]
    ignore: true
  # What speaks of a fault, and that no rule above knows, is shown as unknown. Victron's 0 is no
  # fault wherever it is documented, so that alone does not put the source's health in doubt.
  - topic: N/$portal/$service/$instance/#
    where: { value: [0, ""] }
    match: &suspect { rest: "Alarm|Error|Fault|Fail|Warning|Offline|^Stat(e|us|usCode)$" }
    understood: false
    reading: { name: $rest, resource: *device, value: "" }
  - topic: N/$portal/$service/$instance/#
    has: value
    match: *suspect
    understood: false
    reading: { name: $rest, resource: *device, value: $value }
  # Measurements that are not under readings.
  - topic: N/$portal/$service/$instance/$branch/#
    has: value
    where: { branch: [Ac, Dc, Pv, Yield, Energy, Engine, Voltages, Info, System, Relay, Hub4, Leds, Link] }
    ignore: true

examples:
  - input: |
      N/c0619ab1/battery/512/Dc/0/Voltage {"value": 52.8}
      N/c0619ab1/battery/512/Dc/0/Voltage {"value": null}
      N/c0619ab1/battery/512/Dc/0/Voltage
    expect:
      - { kind: clear, type: device-gone }
      - { id: c0619ab1/battery/512/Dc/0/Voltage, value: 52.8, unit: Volts }
      - { kind: clear, type: device-gone }
      - { value: null, status: unknown }
      - { kind: raise, resource: c0619ab1/battery/512, type: device-gone }
      - { value: null, status: unknown }
  - input: |
      N/c0619ab1/vebus/276/Alarms/GridLost {"value": 2}
      N/c0619ab1/vebus/276/Alarms/GridLost {"value": 0}
    expect:
      - { kind: clear, type: device-gone }
      - { kind: raise, resource: c0619ab1/vebus/276, type: mains, severity: major }
      - { kind: clear, type: device-gone }
      - { kind: clear, type: mains }

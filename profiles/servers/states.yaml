# The kinds of part that a server has, and the states that each can be in. Every server protocol
# names its faults in these words, and ../devices/ipmi.yaml says how bad each state is.
#
# They follow IPMI 2.0, tables 42-2 and 42-3, so a state's place in its list is its offset.
#
#   code       the IPMI sensor type
#   alarm      the alarm type of its faults; hardware if absent
#   presence   the offset that says that the part is there
#   failed, degraded   the state meant by a protocol that says only "critical" or "warning"
kinds:
  temperature: { code: 1, alarm: temperature, subsystem: temperature, failed: critical, degraded: non-critical }
  voltage: { code: 2, alarm: voltage, subsystem: voltage, failed: critical, degraded: non-critical }
  current: { code: 3, alarm: current, subsystem: power, failed: critical, degraded: non-critical }
  fan: { code: 4, alarm: fan, subsystem: cooling, failed: critical, degraded: non-critical }
  physical-security:
    code: 5
    alarm: intrusion
    subsystem: intrusion
    states:
      chassis: General chassis intrusion
      drive-bay: Drive bay intrusion
      io-card-area: I/O card area intrusion
      processor-area: Processor area intrusion
      lan-leash-lost: LAN leash lost (system unplugged from LAN)
      unauthorized-dock: Unauthorized dock
      fan-area: Fan area intrusion
  platform-security:
    code: 6
    alarm: security
    states:
      secure-mode: Secure mode (front panel lockout) violation attempt
      user-password: "Pre-boot password violation: user password"
      setup-password: "Pre-boot password violation: setup password"
      network-boot-password: "Pre-boot password violation: network boot password"
      other-password: Other pre-boot password violation
      out-of-band-password: Out-of-band access password violation
  processor:
    code: 7
    alarm: processor
    subsystem: processor
    presence: 7
    states:
      ierr: IERR
      thermal-trip: Thermal trip
      bist-failure: FRB1/BIST failure
      post-hang: FRB2/Hang in POST failure
      startup-failure: FRB3/Processor startup/initialization failure
      configuration-error: Configuration error
      uncorrectable-error: SM BIOS uncorrectable CPU-complex error
      present: Presence detected
      disabled: Processor disabled
      terminator-present: Terminator presence detected
      throttled: Processor automatically throttled
      machine-check: Uncorrectable machine check exception
      correctable-machine-check: Correctable machine check error
  power-supply:
    code: 8
    alarm: power-supply
    subsystem: power
    presence: 0
    failed: failure
    degraded: predictive-failure
    states:
      present: Presence detected
      failure: Power supply failure detected
      predictive-failure: Predictive failure
      input-lost: Power supply input lost (AC/DC)
      input-lost-or-out-of-range: Power supply input lost or out-of-range
      input-out-of-range: "Power supply input out-of-range, but present"
      configuration-error: Configuration error
      inactive: Power supply inactive (standby)
  power-unit:
    code: 9
    alarm: power-unit
    subsystem: power
    failed: failure
    degraded: predictive-failure
    states:
      power-off: Power off/power down
      power-cycle: Power cycle
      overload-power-down: 240VA power down
      interlock-power-down: Interlock power down
      input-lost: AC lost/power input lost
      control-failure: Soft power control failure
      failure: Power unit failure detected
      predictive-failure: Predictive failure
  cooling-device: { code: 10, alarm: fan, subsystem: cooling }
  other-units: { code: 11 }
  memory:
    code: 12
    alarm: memory
    subsystem: memory
    presence: 6
    states:
      correctable-ecc: Correctable ECC memory error
      uncorrectable-ecc: Uncorrectable ECC memory error
      parity: Parity error
      scrub-failed: Memory scrub failed
      disabled: Memory device disabled
      logging-limit: Correctable ECC logging limit reached
      present: Presence detected
      configuration-error: Configuration error
      spare: Spare
      throttled: Memory automatically throttled
      overtemperature: Critical overtemperature
  drive-slot:
    code: 13
    alarm: drive
    subsystem: storage
    presence: 0
    failed: fault
    degraded: predictive-failure
    states:
      present: Drive present
      fault: Drive fault
      predictive-failure: Predictive failure
      hot-spare: Hot spare
      consistency-check: Consistency check/parity check in progress
      critical-array: In critical array
      failed-array: In failed array
      rebuilding: Rebuild/remap in progress
      rebuild-aborted: Rebuild/remap aborted
  post-memory-resize: { code: 14 }
  system-firmware:
    code: 15
    alarm: firmware
    states:
      error: System firmware error (POST error)
      hang: System firmware hang
      progress: System firmware progress
  event-logging:
    code: 16
    alarm: event-logging
    states:
      memory-logging-disabled: Correctable memory error logging disabled
      type-logging-disabled: Event type logging disabled
      cleared: Log area reset/cleared
      all-logging-disabled: All event logging disabled
      full: SEL full
      almost-full: SEL almost full
      machine-check-logging-disabled: Correctable machine check error logging disabled
  watchdog-1:
    code: 17
    alarm: watchdog
    states:
      bios-reset: BIOS watchdog reset
      os-reset: OS watchdog reset
      os-shut-down: OS watchdog shut down
      os-power-down: OS watchdog power down
      os-power-cycle: OS watchdog power cycle
      os-nmi: OS watchdog NMI/diagnostic interrupt
      os-expired: "OS watchdog expired, status only"
      os-pre-timeout: "OS watchdog pre-timeout interrupt, non-NMI"
  system-event:
    code: 18
    alarm: system
    states:
      reconfigured: System reconfigured
      oem-boot: OEM system boot event
      hardware-failure: Undetermined system hardware failure
      auxiliary-log: Entry added to auxiliary log
      pef-action: PEF action
      clock-sync: Timestamp clock sync
  critical-interrupt:
    code: 19
    alarm: bus-error
    states:
      front-panel-nmi: Front panel NMI/diagnostic interrupt
      bus-timeout: Bus timeout
      io-channel-check: I/O channel check NMI
      software-nmi: Software NMI
      pci-perr: PCI PERR
      pci-serr: PCI SERR
      eisa-timeout: EISA fail safe timeout
      correctable-error: Bus correctable error
      uncorrectable-error: Bus uncorrectable error
      fatal-nmi: Fatal NMI
      fatal-error: Bus fatal error
      bus-degraded: Bus degraded
  button:
    code: 20
    alarm: system
    states:
      power: Power button pressed
      sleep: Sleep button pressed
      reset: Reset button pressed
      latch-open: FRU latch open
      service-request: FRU service request button
  module-or-board: { code: 21 }
  microcontroller: { code: 22 }
  add-in-card: { code: 23, name: add-in card }
  chassis: { code: 24 }
  chip-set:
    code: 25
    states:
      control-failure: Soft power control failure
      thermal-trip: Thermal trip
  other-fru: { code: 26 }
  cable:
    code: 27
    alarm: cable
    presence: 0
    states:
      connected: Cable/interconnect is connected
      configuration-error: "Configuration error: incorrect cable connected"
  terminator: { code: 28 }
  system-boot:
    code: 29
    alarm: system
    states:
      power-up: Initiated by power up
      hard-reset: Initiated by hard reset
      warm-reset: Initiated by warm reset
      pxe: User requested PXE boot
      diagnostic: Automatic boot to diagnostic
      os-hard-reset: OS/run-time software initiated hard reset
      os-warm-reset: OS/run-time software initiated warm reset
      restart: System restart
  boot-error:
    code: 30
    alarm: firmware
    states:
      no-media: No bootable media
      non-bootable-diskette: Non-bootable diskette left in drive
      no-pxe-server: PXE server not found
      invalid-boot-sector: Invalid boot sector
      selection-timeout: Timeout waiting for user selection of boot source
  os-boot:
    code: 31
    alarm: system
    states:
      a-completed: "A: boot completed"
      c-completed: "C: boot completed"
      pxe-completed: PXE boot completed
      diagnostic-completed: Diagnostic boot completed
      cd-rom-completed: CD-ROM boot completed
      rom-completed: ROM boot completed
      completed: "Boot completed, device not specified"
      installation-started: OS/hypervisor installation started
      installation-completed: OS/hypervisor installation completed
      installation-aborted: OS/hypervisor installation aborted
      installation-failed: OS/hypervisor installation failed
  os-stop:
    code: 32
    alarm: system
    states:
      load-stop: Critical stop during OS load/initialization
      run-time-stop: Run-time critical stop
      graceful-stop: OS graceful stop
      graceful-shutdown: OS graceful shutdown
      pef-shutdown: Soft shutdown initiated by PEF
      agent-not-responding: Agent not responding
  slot-or-connector:
    code: 33
    presence: 2
    failed: fault
    states:
      fault: Fault status asserted
      identify: Identify status asserted
      installed: Device installed/attached
      ready-for-installation: Ready for device installation
      ready-for-removal: Ready for device removal
      power-off: Slot power is off
      removal-request: Device removal request
      interlock: Interlock asserted
      disabled: Slot is disabled
      spare: Slot holds spare device
  acpi-power-state:
    code: 34
    alarm: system
    states:
      s0: "S0/G0: working"
      s1: "S1: sleeping with system hardware and processor context maintained"
      s2: "S2: sleeping, processor context lost"
      s3: "S3: sleeping, processor and hardware context lost, memory retained"
      s4: "S4: non-volatile sleep/suspend-to-disk"
      s5: "S5/G2: soft-off"
      s4-s5: "S4/S5: soft-off"
      g3: "G3: mechanical off"
      sleeping: "Sleeping in an S1, S2 or S3 state"
      g1: "G1: sleeping"
      s5-override: "S5: entered by override"
      legacy-on: Legacy ON state
      legacy-off: Legacy OFF state
      reserved: Reserved state
      unknown: Unknown
  watchdog-2:
    code: 35
    alarm: watchdog
    states:
      expired: Timer expired
      hard-reset: Hard reset
      power-down: Power down
      power-cycle: Power cycle
      reserved-4: Reserved state 4
      reserved-5: Reserved state 5
      reserved-6: Reserved state 6
      reserved-7: Reserved state 7
      interrupt: Timer interrupt
  platform-alert:
    code: 36
    alarm: system
    states:
      page: Platform generated page
      lan-alert: Platform generated LAN alert
      pet: Platform event trap generated
      oem-trap: "Platform generated SNMP trap, OEM format"
  entity-presence:
    code: 37
    presence: 0
    states:
      present: Entity present
      absent: Entity absent
      disabled: Entity disabled
  monitor-asic: { code: 38 }
  lan:
    code: 39
    states:
      heartbeat-lost: LAN heartbeat lost
      heartbeat: LAN heartbeat
  management-subsystem:
    code: 40
    alarm: management-controller
    states:
      sensor-access-degraded: Sensor access degraded or unavailable
      controller-access-degraded: Controller access degraded or unavailable
      off-line: Management controller off-line
      unavailable: Management controller unavailable
      sensor-failure: Sensor failure
      fru-failure: FRU failure
  battery:
    code: 41
    alarm: battery
    subsystem: power
    presence: 2
    failed: failed
    degraded: low
    states:
      low: Battery low (predictive failure)
      failed: Battery failed
      present: Battery presence detected
  session-audit:
    code: 42
    alarm: security
    states:
      activated: Session activated
      deactivated: Session deactivated
      bad-login: Invalid username or password
      user-disabled: Invalid password disable
  version-change:
    code: 43
    alarm: firmware
    states:
      hardware: Hardware change detected
      firmware: Firmware or software change detected
      hardware-incompatible: Hardware incompatibility detected
      firmware-incompatible: Firmware or software incompatibility detected
      hardware-unsupported: Invalid or unsupported hardware version
      firmware-unsupported: Invalid or unsupported firmware or software version
      hardware-changed: Hardware change was successful
      firmware-changed: Firmware or software change was successful
  fru-state:
    code: 44
    states:
      not-installed: FRU not installed
      inactive: FRU inactive
      activation-requested: FRU activation requested
      activating: FRU activation in progress
      active: FRU active
      deactivation-requested: FRU deactivation requested
      deactivating: FRU deactivation in progress
      communication-lost: FRU communication lost

# States that any kind of part can have, by IPMI's event/reading type. No name repeats.
generic:
  2:
    usage-idle: Transition to idle
    usage-active: Transition to active
    usage-busy: Transition to busy
  3:
    state-deasserted: State deasserted
    state-asserted: State asserted
  4:
    predictive-failure-deasserted: Predictive failure deasserted
    predictive-failure-asserted: Predictive failure asserted
  5:
    limit-not-exceeded: Limit not exceeded
    limit-exceeded: Limit exceeded
  6:
    performance-met: Performance met
    performance-lags: Performance lags
  7:
    to-ok: Transition to OK
    to-non-critical-from-ok: Transition to non-critical from OK
    to-critical-from-less-severe: Transition to critical from less severe
    to-non-recoverable-from-less-severe: Transition to non-recoverable from less severe
    to-non-critical-from-more-severe: Transition to non-critical from more severe
    to-critical-from-non-recoverable: Transition to critical from non-recoverable
    to-non-recoverable: Transition to non-recoverable
    monitor: Monitor
    informational: Informational
  8:
    device-absent: Device removed/absent
    device-present: Device inserted/present
  9:
    device-disabled: Device disabled
    device-enabled: Device enabled
  10:
    to-running: Transition to running
    to-in-test: Transition to in test
    to-power-off: Transition to power off
    to-on-line: Transition to on line
    to-off-line: Transition to off line
    to-off-duty: Transition to off duty
    to-degraded: Transition to degraded
    to-power-save: Transition to power save
    install-error: Install error
  11:
    fully-redundant: Fully redundant
    redundancy-lost: Redundancy lost
    redundancy-degraded: Redundancy degraded
    sufficient-from-redundant: "Non-redundant: sufficient resources from redundant"
    sufficient-from-insufficient: "Non-redundant: sufficient resources from insufficient"
    insufficient-resources: "Non-redundant: insufficient resources"
    degraded-from-redundant: Redundancy degraded from fully redundant
    degraded-from-non-redundant: Redundancy degraded from non-redundant
  12:
    d0: D0 power state
    d1: D1 power state
    d2: D2 power state
    d3: D3 power state

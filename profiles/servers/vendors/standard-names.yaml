# The standard gives "state asserted" no meaning, so the sensor's name decides, whoever made it.
name: standard-names
manufacturers: any
sensors:
  # PSU1_AC_OK, AC_OK_PSU2, ps0.vinok
  - match: { type: 0x08, reading: 0x03, label: '(?<!not.?)(ac|vin|input)[ _.]?(ok|good|gd)([ _]?\d*|[ _]psu?[ _]?\d+)$' }
    states:
      0: { name: input-lost, text: Its input is not good, codes: [1] }
      1: { name: good, text: State asserted, codes: [2], severity: none }
  # These are inverted in the wire that they are named after, and perhaps not in the sensor.
  - match: { reading: 0x03, label: '(ok|good|gd)(_[nl]|#)$' }
  # PSU1_PWRGD, Power Good, PWRGD_P3V3. Dell's "5V PG" is the other way round, and does not match.
  - match:
      - reading: 0x03
        label: '(?<!not)(\b|_|\d|p|pwr|power|vin|vout|[ad]c)(?<!not.)(ok|good|gd)[ _]?\d*$'
      - reading: 0x03
        label: '^(?!.*(fail|fault|flt|err|los[st]|drop|time|not))(.*[ _])?(p|pwr|power|dc)[ _]?(ok|good|gd)[ _]'
    needsPower: true
    states:
      0: { name: not-good, text: Not good, codes: [1], severity: major }
      1: { name: good, text: State asserted, codes: [2], severity: none }
  - match: { reading: 0x03, label: '(?<!not.?|fail.*|fault.*|err.*)(\b|_)(pres|present|presence|prs|prsnt)[ _]?\d*$' }
    states:
      0: { name: absent, text: State deasserted, severity: none, absent: true }
      1: { name: fitted, text: State asserted, severity: none }
  - match: { reading: 0x03, label: 'link.?up|^(sys(tem)?|host|main)?[ _]?(power|pwr)[ _]?on$' }
    states:
      0: { name: state-deasserted, text: State deasserted }
      1: { name: good, text: State asserted, severity: none }
  # A sensor type that has its own verdict on this state keeps it.
  - match: { reading: 0x03, label: '(?<!de)fault|fail|flt|(?<!int|int.)err|trip|hot(?!.?(swap|plug|spare))|lost|timeout|mismatch|over.?(heat|temp)|throttl' }
    states:
      0: { name: state-deasserted, text: State deasserted }
      1: { name: state-asserted, text: State asserted, severity: warning }
# Records that an operating system writes.
records:
  - { type: 0xde, manufacturer: 311, name: Windows, text: "Stop error, part {part}: {value}h",
      fields: { part: { byte: 10 }, value: { byte: 11, length: 4, as: hex } } }
  - { type: 0xdd, manufacturer: 311, name: Windows, text: "Shutdown, part {part}: {value}h",
      fields: { part: { byte: 10 }, value: { byte: 11, length: 4, as: hex } } }
  - { type: 0xdc, manufacturer: 311, name: Windows, text: Started }
  - { type: 0xf0, name: Linux, text: "Panic message, part {part}: {words}",
      fields: { part: { byte: 4 }, words: { byte: 5, length: 11, as: text } } }

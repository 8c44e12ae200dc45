# Cisco UCS. The facts are from Cisco's examples of its event log, and published sensor lists.
# Each memory module has sensors of its own. For `PSU1_AC_OK` and the like, see standard-names.yaml.
name: cisco
manufacturers: [5771, 9]
sensors:
  # A light's reading is its state and its colour. One that is dark has a colour too.
  - match: { type: 0x24, reading: 0x7f }
    kind: chassis
    states:
      0: { name: light-off, text: "Off", codes: [0x01, 0x11, 0x21, 0x41, 0x81], severity: none }
      1: { name: light-on, text: "On", severity: none }
      4: { name: light-green, text: Green, codes: [0x12], severity: none }
      5: { name: colour-amber, text: Its colour is amber, severity: none }
      7: { name: colour-red, text: Its colour is red, severity: none }
      8: { name: light-amber, text: Lit amber, codes: [0x22], severity: warning }
      9: { name: light-red, text: Lit red, codes: [0x82], severity: major }
  # These use the states of presence for what comes and goes at every start.
  - match: { reading: 0x08, label: POST_CMPLT|MAIN_POWER }
    kind: system-event
    states:
      0: { name: "no", text: "No", severity: none }
      1: { name: "yes", text: "Yes", severity: none }

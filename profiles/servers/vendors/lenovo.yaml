# Lenovo, and IBM System x. The facts are from ipmiutil. Each memory module has a sensor of its own.
name: lenovo
manufacturers: [19046, 20301, 2]
sensors:
  - match: { type: 0x28, reading: 0x08, label: security.*(jmp|jumper) }
    kind: management-subsystem
    states:
      0: { name: jumper-off, text: The jumper is off, severity: none }
      1: { name: low-security, text: The jumper that lowers security is on, severity: warning }
  - match: { type: 0xc1, data2: 1, data3: 0 }
    kind: processor
    every: { name: triple-fault, text: The processor shut down after a triple fault, event: major }
  - match: { type: 0xc1, data2: 2, data3: 1 }
    kind: memory
    every: { name: mirror-failover, text: Running from the mirror of failed memory, severity: major }
  - match: [{ type: 0xc1, data2: 2, data3: 4 }, { type: 0xc1, data2: 2, data3: 5 }]
    kind: memory
    every: { name: hot-added, text: Memory was added or replaced while running, severity: none }
  - match: [{ type: 0xc1, data2: 3, data3: 0 }, { type: 0xc1, data2: 3, data3: 2 }]
    kind: cable
    every: { name: node-link-down, text: A link between nodes went down, event: major }
  - match: [{ type: 0xc1, data2: 3, data3: 1 }, { type: 0xc1, data2: 3, data3: 3 }]
    kind: cable
    every: { name: node-link-up, text: A link between nodes came up, severity: none }

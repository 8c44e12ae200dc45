/** Ways in which real BMCs misbehave. All but the first three can be changed while it runs. */
export interface Quirks {
  // What the built-in server is made of

  /** Lenovo: "Riser Temp" on LUN 1 has the number of "Inlet Temp" on LUN 0. */
  lun1Sensors?: boolean;
  /** HP, Intel, Quanta: "PCH Temp" and "PSU1 Temp" belong to controller 2Ch on channel 6. */
  bridgedSensors?: boolean;
  /** HP: "Power Meter" is a discrete sensor with a reading in watts. */
  wattsOnDiscrete?: boolean;

  // Logins

  /** Intel M50CYP. */
  onlySuite17?: boolean;
  /** Suite 17 is advertised and fails at this point. */
  brokenSuite17?: 'refused' | 'ignored' | 'rakp2-refused' | 'rakp2-code' | 'rakp4-code' | 'session';
  /** The status with which a suite is refused; 11h by the standard. */
  refusalStatus?: number;
  ignoresCipherQuery?: boolean;
  /** Supermicro: a refusal is the status byte alone. */
  oneByteErrors?: boolean;
  /** Supermicro: bytes follow the codes of RAKP 2 and 4. */
  extraRakpBytes?: boolean;
  /** Intel, Quanta: grants administrator, yet refuses a RAKP 1 whose level differs from the first. */
  grantsOtherPrivilege?: boolean;
  /** Cisco: four sessions at most. One that is not closed is held for 60 s. */
  fourLogins?: boolean;
  ipmi15Only?: boolean;

  // Replies on the LAN

  /** Every fifth reply is this many milliseconds late. */
  lateReplies?: number;
  /** Each reply comes three times: twice the same packet, then under a new sequence number. */
  duplicateReplies?: boolean;
  skipsSequenceNumbers?: boolean;
  /** A request that comes while another is being answered is dropped, or refused with C0h. */
  oneAtATime?: 'drops' | 'busy';

  // Bridging

  /**
   * How another controller's reply comes: after the acknowledgement (`bare`, the default), before
   * it (`early`), in a second Send Message response (`wrapped`), or in the first (`embedded`).
   */
  bridgeReply?: 'bare' | 'early' | 'wrapped' | 'embedded';
  /** Other controllers refuse on the bus (83h), or are acknowledged and never answer. */
  bridgeFails?: 'nak' | 'silent';

  // SDR, FRU and SEL

  /** A longer Get SDR is refused with CAh. */
  largestSdrRead?: number;
  /** A longer Read FRU Data is refused with CAh. */
  largestFruRead?: number;
  /** SDR and FRU reads succeed with at most this many bytes. */
  cutsReadsTo?: number;
  /** SDR and FRU reads have this many bytes too many. */
  extraReadBytes?: number;
  /** A second poller takes the SDR reservation after every so many reads. */
  losesReservationEvery?: number;
  /** Supermicro X9: the last SDR names the second as its next. */
  sdrLoops?: boolean;
  /** Inspur: the id inside each SDR is not the one that it is read by. */
  sdrWrongIds?: boolean;
  /** The last SDR names a next one that does not exist. */
  sdrNoEndMarker?: boolean;
  /** Dell FC830: reading the last SDR gives FFh. */
  sdrLastRecordFails?: boolean;
  /** The last SEL record names the first as its next. */
  selLoops?: boolean;
  /** Intel S2600WTT: the board area of FRU 0 has a wrong checksum. */
  badFruChecksum?: boolean;

  // Sensors and traps

  /** The completion code that reading each named sensor gives. */
  sensorErrors?: Record<string, number>;
  /** How many bytes follow the completion code in each named sensor's reading. */
  shortReadings?: Record<string, number>;
  /** Dell R610: two traps for one event, with different sequence numbers. */
  doublePets?: boolean;
  /** Supermicro: a trap's numbers are little-endian, and it ends after 46 bytes. */
  littleEndianPets?: boolean;
}

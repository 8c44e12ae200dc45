/** IPMI 2.0, table 43-15, in order of code and spelled as ipmitool does. */
const UNITS = (
  ',degrees C,degrees F,degrees K,Volts,Amps,Watts,Joules,Coulombs,VA,Nits,lumen,lux,Candela,kPa,' +
  'PSI,Newton,CFM,RPM,Hz,microsecond,millisecond,second,minute,hour,day,week,mil,inches,feet,' +
  'cu in,cu feet,mm,cm,m,cu cm,cu m,liters,fluid ounce,radians,steradians,revolutions,cycles,' +
  'gravities,ounce,pound,ft-lb,oz-in,gauss,gilberts,henry,millihenry,farad,microfarad,ohms,' +
  'siemens,mole,becquerel,PPM,reserved,Decibels,DbA,DbC,gray,sievert,color temp deg K,bit,' +
  'kilobit,megabit,gigabit,byte,kilobyte,megabyte,gigabyte,word,dword,qword,line,hit,miss,retry,' +
  'reset,overflow,underrun,collision,packets,messages,characters,error,correctable error,' +
  'uncorrectable error,fatal error,grams'
).split(',');

/** The unit that an SDR's three unit bytes describe; empty if they name none. */
export function unitName(flags: number, base: number, modifier: number): string {
  const joint = ['', '/', ' * ', ''][(flags >> 1) & 3];
  const second = joint && UNITS[modifier] ? `${joint}${UNITS[modifier]}` : '';
  const unit = `${UNITS[base] ?? ''}${second}`;
  if ((flags & 1) === 0) return unit;
  return unit === '' ? 'percent' : `% ${unit}`;
}

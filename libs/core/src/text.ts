/** A user's text, made safe for a one-line comment in any file format. */
export function oneLine(text: string): string {
  // A backslash at the end of a comment would join the next line to it.
  return text.replace(/[\p{C}\p{Zl}\p{Zp}]+/gu, ' ').replaceAll('\\', '/');
}

/** A user's name for something, as a file name that stays inside its folder on any system. */
export function fileStem(name: string): string {
  const stem = name.replace(/[^\p{L}\p{N}_.+-]+/gu, '_').replace(/^[.-]+|\.+$/g, '');
  return Array.from(stem).slice(0, 60).join('') || 'unnamed';
}

/** Hands out names that differ even where letter case is ignored, as it is in SPICE and Windows. */
export function uniqueNamer(): (wanted: string) => string {
  const taken = new Set<string>();
  return (wanted) => {
    let name = wanted;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${wanted}_${copy}`;
    taken.add(name.toLowerCase());
    return name;
  };
}

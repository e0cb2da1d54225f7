// Plays the records that the cursor passes, as it plays or steps forwards. Jumps are silent.

import { NOTE_SECONDS, Orchestra } from "./orchestra.js";

/** The most notes that sound at once; more would be noise. */
const VOICES = 12;
/** The most rows that are looked through for one move of the cursor. */
const MOST_ROWS = 2000;
/** While it plays, a move of more real time than this is a jump. */
const LONGEST_MOVE = 0.5;
const VOLUME = 0.12;

/**
 * A browser has no General MIDI instruments, so each is sketched by the strengths of its harmonics
 * and by how long it takes to speak, in seconds.
 * @type {Record<number, [attack: number, ...harmonics: number[]]>}
 */
export const TIMBRES = {
  1: [0.004, 1, 0.5, 0.25, 0.15, 0.08], // piano
  7: [0.002, 0.6, 0.7, 0.6, 0.5, 0.4, 0.3, 0.3], // harpsichord
  9: [0.002, 0.4, 1, 0, 0.3], // celesta
  12: [0.004, 1, 0, 0, 0.25], // vibraphone
  13: [0.002, 1, 0, 0, 0.5, 0, 0, 0, 0, 0, 0.1], // marimba
  25: [0.004, 1, 0.7, 0.4, 0.1], // guitar
  33: [0.01, 1, 0.3], // bass
  46: [0.003, 1, 0.5, 0.33, 0.25, 0.2, 0.16], // pizzicato strings
  47: [0.005, 1, 0.25, 0.11, 0.06], // harp
  57: [0.03, 0.6, 0.9, 1, 0.8, 0.6, 0.4], // trumpet
  69: [0.03, 0.4, 0.6, 1, 0.3, 0.4], // oboe
  72: [0.03, 1, 0, 0.6, 0, 0.35, 0, 0.15], // clarinet
  74: [0.05, 1, 0.15, 0.05], // flute
  109: [0.002, 1, 0, 0, 0, 0, 0.2], // kalimba
  115: [0.008, 0.8, 1, 0.6, 0.1], // steel drums
};

/**
 * Switches sound on. Call it from a click or a key, or the browser will refuse.
 * @param {import("../app/app.js").App} app
 * @returns {() => void} What switches it off.
 */
export function attach(app) {
  const { run } = app;
  const audio = new AudioContext();
  const out = new DynamicsCompressorNode(audio);
  out.connect(audio.destination);
  let [orchestra, last] = [new Orchestra(run.log), app.moment];
  /** When each voice falls silent. @type {number[]} */
  let sounding = [];

  const stop = app.on("moment", () => {
    const [from, to] = [last, app.moment];
    last = to;
    const flowing = app.playing && (app.live !== null || to.time - from.time <= app.speed * LONGEST_MOVE);
    if (to.event <= from.event || !(flowing || run.after(from)?.event === to.event)) return;
    if (orchestra.log !== run.log) orchestra = new Orchestra(run.log);
    sounding = sounding.filter((end) => end > audio.currentTime);
    const first = run.log.rowsBy(from);
    const end = Math.min(run.log.rowsBy(to), first + MOST_ROWS);
    const struck = new Set();
    for (let row = first; row < end && sounding.length < VOICES; row++) {
      const note = orchestra.note(row);
      if (!note || struck.has(`${note.instrument} ${note.pitch}`)) continue;
      struck.add(`${note.instrument} ${note.pitch}`);
      sounding.push(play(out, note));
    }
  });
  return () => {
    stop();
    void audio.close();
  };
}

/** Gives the time when the note ends. @param {AudioNode} out @param {import("./orchestra.js").Note} note */
function play(out, { instrument, pitch }) {
  const [audio, [attack, ...harmonics]] = [out.context, TIMBRES[instrument]];
  const [start, end] = [audio.currentTime, audio.currentTime + NOTE_SECONDS];
  const periodicWave = new PeriodicWave(audio, { imag: [0, ...harmonics] });
  const tone = new OscillatorNode(audio, { periodicWave, frequency: 440 * 2 ** ((pitch - 69) / 12) });
  const envelope = new GainNode(audio, { gain: 0 });
  envelope.gain.setValueAtTime(0, start).linearRampToValueAtTime(VOLUME, start + attack);
  envelope.gain.exponentialRampToValueAtTime(VOLUME / 10, end - 0.02).linearRampToValueAtTime(0, end);
  tone.connect(envelope).connect(out);
  tone.onended = () => envelope.disconnect();
  tone.start(start);
  tone.stop(end);
  return end;
}

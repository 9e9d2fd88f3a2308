import type { Home } from '../../domain/home.js';
import type { Verdict } from '../../domain/label.js';
import type { HomeRecognizer } from '../method.js';

export interface RoomModel {
  /** With `isLiveOnly`, its settled rows will not be used, and need not be worked out. */
  createRecognizer(home: Home, isLiveOnly?: boolean): HomeRecognizer<Verdict>;
}

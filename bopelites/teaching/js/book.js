// The book's live figures, under the names that `live` takes.

import { register } from "../../widgets/js/engine.js";
import { aerofoil, aerofoils } from "./figures/aerofoils.js";
import { algorithm, experiment, race } from "./figures/algorithm.js";
import { arm, poses, recut } from "./figures/arm.js";
import { catalogue, luck, problem } from "./figures/catalogue.js";
import { doubt, stack, sweep } from "./figures/ejie.js";
import { mapElites } from "./figures/evolution.js";
import { family } from "./figures/family.js";
import { forests } from "./figures/forests.js";
import { improvement, optimise, wrongElite } from "./figures/improvement.js";
import { likelihood, sequence } from "./figures/likelihood.js";
import { limit } from "./figures/limits.js";
import { failure, pending } from "./figures/mishaps.js";
import { mixture } from "./figures/mixture.js";
import { hurdle, noise } from "./figures/noisy.js";
import { jump, warp } from "./figures/outputs.js";
import { ownRule } from "./figures/own_rule.js";
import { paired } from "./figures/paired.js";
import { climb, plane } from "./figures/plane.js";
import { playground } from "./figures/playground.js";
import { posterior } from "./figures/posterior.js";
import { kernel, pair } from "./figures/prior.js";
import { cells, chances } from "./figures/probabilities.js";
import { rematch } from "./figures/rematch.js";

register({
  aerofoil,
  aerofoils,
  algorithm,
  arm,
  catalogue,
  cells,
  chances,
  climb,
  doubt,
  experiment,
  failure,
  family,
  forests,
  hurdle,
  improvement,
  jump,
  kernel,
  likelihood,
  limit,
  luck,
  "map-elites": mapElites,
  mixture,
  noise,
  optimise,
  "own-rule": ownRule,
  pair,
  paired,
  pending,
  plane,
  playground,
  poses,
  posterior,
  problem,
  race,
  recut,
  rematch,
  sequence,
  stack,
  sweep,
  warp,
  "wrong-elite": wrongElite,
});

//! Every tuning constant of the engine, with its unit and what it trades.
//!
//! None affects soundness: they trade width against time and memory, or shape what is not guaranteed.

use std::f64::consts::TAU;

// Sets

/// Radians: the slice of headings that suits most sensors. Finer is tighter and slower.
pub const USUAL_SLICE: f64 = TAU / 128.0;
/// Slices finer than usual are used only while this many cover the set. More is tighter and slower.
pub const FINE_SLICES: f64 = 16.0;
/// Radians: no slice is finer. Less serves very precise bearings, at the cost of more cuts.
pub const FINEST_SLICE: f64 = TAU / 2048.0;
/// Slices within one bearing error, past which finer ones gain nothing. More is slower.
pub const SLICES_PER_BEARING_ERROR: f64 = 3.0;
/// Slices that each outlier layer gets at least. More is tighter and slower.
pub const LEAST_LAYER_SLICES: usize = 16;
/// Slices of headings past which beacons cut no holes. More finds a lost robot sooner, and is slower.
pub const SLICES_WITH_HOLES: usize = 32;
/// Times its pitch that a column may grow to before it is cut. Less cuts more often.
pub const COLUMN_OVERSIZE: f64 = 2.0;
/// The share of the layer that a detection was last worked out for, under which a lower one has it
/// worked out again. More is tighter and slower.
pub const NARROWED_AGAIN: f64 = 0.3;
/// Slices under overload. More is tighter, and catches up later.
pub const HURRIED_SLICES: usize = 8;
/// Times its pitch that a cell may grow to before it is cut. Less cuts more often, and each cut
/// blurs.
pub const OVERSIZE: f64 = 1.5;
/// Radians: headings known this well are not sliced. Less is tighter and slower.
pub const COMPASS_WIDTH: f64 = 0.2;
/// Metres: a beacon's quiet zone must be wider than this for sets to be cut around it.
pub const SMALLEST_HOLE: f64 = 1e-6;
/// The size of a target, as a share of its bearing's arc, past which its range is not applied a
/// second time. More is tighter and slower.
pub const VAGUE_TARGET: f64 = 0.25;

// Sweeps

/// The share by which a set or a landmark must shrink to be propagated again. Less is tighter and
/// slower.
pub const SIGNIFICANT_GAIN: f64 = 0.002;
/// The same for a set in a large team, where every small gain would find some neighbour to pass to.
pub const SIGNIFICANT_IN_A_LARGE_TEAM: f64 = 0.01;
/// Metres that a radian of heading counts as in that gain. More spends more work on headings.
pub const METRES_PER_RADIAN: f64 = 0.25;
/// The mean share that a sweep must gain for another to follow. Less is tighter and slower.
pub const CONVERGED: f64 = 0.01;
/// The same for a lone track on a known map, where one sweep each way does nearly all.
pub const CONVERGED_ALONE: f64 = 0.05;
/// The same where a budget is met from both sides: its sweeps are slow, and its first two do most.
pub const CONVERGED_TWO_SIDED: f64 = 0.04;
/// The same in a large team, once it has been swept both ways.
pub const CONVERGED_IN_A_LARGE_TEAM: f64 = 0.02;
/// The share by which a sweep must add to the matches for another to follow. Less matches more.
pub const MORE_MATCHES: f64 = 0.005;
/// Stretches that a mission is cut into at most. More uses more cores, and leaves more seams.
pub const MOST_STRETCHES: usize = 32;
/// Explorers from which even a short mission is cut, since every instant is much work.
pub const LARGE_TEAM: usize = 32;
/// Times the usual gain at which a stretch stops, if it has been settled once or if the whole team
/// will be swept again anyway. Less is tighter and slower.
pub const HASTE: f64 = 4.0;
/// The share by which a set at a seam must have shrunk for a mission whose sweeps are slow to be swept
/// whole once more. Less is tighter and slower.
pub const UNSETTLED_SEAM: f64 = 0.1;
/// Landmarks past which a mission is not cut, since each stretch has a copy of the map.
pub const MOST_LANDMARKS: usize = 20_000;

// Parts

/// The stretches in one part of a long mission. More takes more memory, and overlaps less.
pub const STRETCHES_PER_PART: usize = 16;
/// A mission that would have fewer parts is solved whole.
pub const FEWEST_PARTS: usize = 6;
/// A part reaches into each neighbour by its length over this. Less is tighter and slower.
pub const OVERLAPS_PER_PART: usize = 16;
/// The share by which the next part must be narrower at a seam for one to be solved again.
pub const SEAM_GAIN: f64 = 0.02;

// The window

/// Seconds of measurements between updates, offline with a window. Less is slower.
pub const UPDATE_PERIOD: f64 = 1.0;
/// Seconds of measurements between backward sweeps. Less narrows recent poses sooner, for more
/// load.
pub const SMOOTHING_PERIOD: f64 = 1.0;
/// Seconds that such a sweep goes back. More is tighter, for more load.
pub const SHORT_REACH: f64 = 2.0;
/// Seconds at most between sweeps through the whole window. Less is tighter, for more load.
pub const LONG_PERIOD: f64 = 10.0;
/// Sweeps through the whole window at least, while a pose is in it. More is tighter, for more load.
pub const LONG_SWEEPS_PER_WINDOW: f64 = 4.0;
/// Seconds that a stream may be behind before the newest stamp is taken to have been wrong. Less
/// recovers sooner, and smooths more often while a robot catches up.
pub const LONGEST_LAG: f64 = 120.0;

// Contradictions

/// Instants with a miss, in one stretch, that put the blame on the pose. More trusts odometry
/// longer.
pub const STRIKES: usize = 3;
/// Times that an explorer crosses its set in the stretch on each side of a miss. More is safer, and
/// leaves fewer poses guaranteed.
pub const CROSSINGS: f64 = 4.0;
/// Seconds: the shortest and the longest such stretch.
pub const MARGINS: (f64, f64) = (2.0, 60.0);
/// Scans on each side that the stretch of a detection takes in. More is safer likewise.
pub const NEIGHBOURING_SCANS: usize = 2;
/// Times that a mission is solved again without what contradicts its bounds. More isolates more
/// faults, for one solving each.
pub const QUARANTINE_ROUNDS: usize = 4;

// Odometry

/// Rows that may overtake a late one. More takes later rows, for more memory.
pub const REMEMBERED_ROWS: usize = 256;
/// Seconds between readings of attitude or depth that get a node of their own, at least and at most.
/// Less is tighter and slower.
pub const READING_PERIODS: [f64; 2] = [0.05, 0.5];
/// The share of a compass's bound by which the heading must have strayed for a reading to get a node
/// sooner than that. It trades likewise.
pub const WORTH_A_READING: f64 = 0.5;
/// Readings that wait for the next row. More is tighter in a long gap, for more memory.
pub const WAITING_READINGS: usize = 4096;
/// Rows between the readings of tilt that are compared. Longer lags prove slower excesses.
pub const TILT_LAGS: [usize; 4] = [1, 2, 4, 8];
/// The product of the cosines of roll and pitch under which a gyro's rate is no longer scaled up,
/// for the estimate. Less follows steep turns, and their noise.
pub const LEAST_UPRIGHT: f64 = 0.2;
/// Rounds of working a reading back from a step. More is nearer and slower.
pub const INVERSION_ROUNDS: usize = 4;

// Detections

/// Candidates of a detection that are listed; more are acquired on demand. Listing is faster for
/// few.
pub const LISTED: usize = 24;
/// Times the largest cell that their hull may be for cells to share their ranges. More is faster
/// and looser.
pub const STACKED: f64 = 1.5;
/// Landmarks acquired for one cell, at most. More matches in denser maps, and is slower.
pub const ACQUISITIONS: usize = 4000;
/// Pairs of matches compared for one cell, at most. It trades likewise.
pub const CHECKS: u64 = 20_000;
/// Hypotheses from one cell that are kept apart, at most. It trades likewise.
pub const HYPOTHESES: usize = 128;
/// The share of the robot's size under which a landmark is not narrowed by it. Less is slower.
pub const TARGET_GAIN: f64 = 0.5;
/// The share of a run of outliers by which each sweep moves its ends. The golden ratio spreads them
/// evenly.
pub const RUN_SHIFT: f64 = 0.618;
/// How often a set is cut into squares and narrowed again by a ring. More is tighter and slower.
pub const RING_CUTS: usize = 2;
/// Metres: a thinner ring is cut as if it were this thick. Less gives finer squares, and is slower.
pub const THINNEST_RING: f64 = 1e-3;
/// The false detections of a budget, and their share, from either of which it is met from both sides.
/// Less is slower, for little gain.
pub const LARGE_BUDGET: usize = 16;
pub const GENEROUS_SHARE: f64 = 0.1;
/// Layers in an outline. More is tighter for large budgets, and takes more memory.
pub const OUTLINED_LAYERS: usize = 12;
/// The same for stacked layers, which are otherwise so cheap that this is much of their time.
pub const OUTLINED_STACK: usize = 4;
/// Names whose ranks are remembered. Forgetting one only costs width; more takes more memory.
pub const MOST_RANKED_NAMES: usize = 10_000;
/// Scans that are searched for one target's detections. More is tighter for rare targets, and slower.
pub const SEARCHED_SCANS: usize = 4096;
/// Targets whose layers are carried at once. More is tighter with many in range, and slower.
pub const CARRIED_TARGETS: usize = 16;
/// Detections for each false one from which a budget has runs of half its length. Less wastes more
/// of each run, and gives more of them.
pub const HALVED_RUN: usize = 4;

// Fixes

/// Radians: a heading that is known better is not tried slice by slice. Less is tighter and slower.
pub const WIDE_HEADING: f64 = 0.25;
/// The longest run, in multiples of q + 1 fixes. More adds little, and is slower.
pub const LONGEST_FIX_RUN: usize = 32;
/// The same for the run that a running solver takes at each new fix. More is tighter and later.
pub const NEWEST_FIX_RUN: usize = 6;
/// Runs that each fix is in. More is tighter and slower.
pub const FIX_RUN_OVERLAP: usize = 4;
/// How often a run is taken while it keeps proving more fixes false. It trades likewise.
pub const FIX_RUN_ROUNDS: usize = 3;
/// Polygons that one run keeps. Past that, only some of its nodes are narrowed. More takes more memory.
pub const MOST_RUN_POLYGONS: usize = 1 << 15;
/// Radians: the slices that a poorly known heading is tried in. Less is tighter and slower.
pub const FIX_HEADING_SLICE: f64 = std::f64::consts::TAU / 24.0;
/// Such slices, at least. More is tighter and slower.
pub const FEWEST_FIX_SLICES: usize = 8;
/// Median errors past which calibration takes a fix for false. Less proposes a tighter bound, and
/// spends more of the budget.
pub const STRAY_FIX: f64 = 4.0;

// Mapping without names

/// The share of `min_separation` under which a detection's blur lets it be followed from scan to
/// scan. More makes more features that never match.
pub const TRACKABLE: f64 = 0.85;
/// The share of its blur at which a feature takes a vague one's place on the map. More swaps more
/// often.
pub const SHARPER: f64 = 0.7;
/// Radians of doubt past which detections are also compared in the robot's frame. Less matches
/// more, and is slower.
pub const POOR_HEADING: f64 = 0.1;
/// Nodes that such a comparison looks through each way. More matches more, and is slower.
pub const NEARBY_NODES: usize = 32;
/// Radians of doubt about the turn at which it ends. It trades likewise.
pub const WIDEST_TURN: f64 = 1.5;
/// Candidates past which a detection is too vague to look into. It trades likewise.
pub const MOST_CANDIDATES: usize = 64;
/// Features in a local map. More matches more, at a cost that grows as the square.
pub const LOCAL_FEATURES: usize = 32;
/// Nodes over which a local map is carried, at most. More keeps it over longer silences, and is
/// slower.
pub const LONGEST_MOVE: usize = 5000;
/// Seconds between scans at which all of a local map is compared. Less is tighter and slower.
pub const COMPARING_PERIOD: f64 = 1.0;
/// Times the size of an offset, and of a link, past which a route to it is not followed. More is
/// tighter and slower.
pub const VAGUE_ROUTE: f64 = 2.0;
pub const VAGUE_LINK: f64 = 1.25;
/// Links that a feature keeps. More closes more loops, for more memory.
pub const MOST_LINKS: usize = 64;
/// The share of the absolute difference under which a link is worth keeping. More keeps more.
pub const USEFUL_LINK: f64 = 0.9;
/// Features that the closure of the map takes in: tenths of a second, growing as the cube.
pub const CLOSED_FEATURES: usize = 256;
/// Rows of that closure that are worth handing to another core. Less shares more, for more overhead.
pub const ROWS_PER_TASK: usize = 48;
/// Features in the closure while running: about ten milliseconds.
pub const LIVE_CLOSED_FEATURES: usize = 96;
/// Steps of nvector's exact search: hundredths of a second. More finds more distinct landmarks.
pub const NVECTOR_BUDGET: u64 = 2_000_000;
/// The same while running: a few milliseconds.
pub const LIVE_NVECTOR_BUDGET: u64 = 200_000;
/// Places of unmatched detections that a running solver keeps for it beyond the window. More finds
/// more distinct landmarks, for more memory and time.
pub const MOST_WITNESSES: usize = 256;
/// Groups of unnamed detections that one run of a budget follows. More finds landmarks among more
/// false ones, and is slower.
pub const MOST_CLUSTERS: usize = 64;
/// Vertices coloured in the search for the largest map. It trades likewise.
pub const CLIQUE_BUDGET: usize = 200_000;
/// Boxes in the union of a landmark known by ranges alone. More is tighter and slower.
pub const RING_PIECES: usize = 16;
/// Steps of contracting that union by one range. It trades likewise.
pub const RING_BUDGET: u64 = 5000;

// Beacons

/// Steps of the conjunction of among: tens of microseconds. More searches further.
pub const AMONG_BUDGET: u64 = 3000;
/// The share of a current that an explorer must be able to add to be judged cell by cell. Less is
/// tighter and slower.
pub const WORTH_A_CLOSER_LOOK: f64 = 0.05;
/// The share of the doubt in an explorer's closeness that is expected to go by that. More is tighter
/// and slower.
pub const CLOSER_LOOK_GAIN: f64 = 0.1;
/// Explorers that are gone through one by one at every beacon, as a team or as a leaf of its tree.
pub const SMALL_TEAM: usize = 8;
/// In a larger team: the share by which a set must shrink for the readings near it to be applied
/// again. Less is tighter and slower.
pub const BEACON_GAIN: f32 = 0.03;
/// The share of a current's doubt under which an explorer only adds to it, and is not narrowed by it.
/// Less is tighter and slower.
pub const FAR_SHARE: f64 = 0.1;
/// The share that a distant group may add to that doubt by being bounded as one. It trades likewise.
pub const FAR_GROUP: f64 = 0.008;
/// The share of its whole doubt that a reading's baseline must lose for it to be used again. Less is
/// tighter and slower.
pub const BASELINE_GAIN: f64 = 0.02;
/// Seconds, and the fewest samples, of which calibration makes one level of a baseline. More puts
/// less noise into its rate, and more of its bends into the ambient current.
pub const BASELINE_KNOT: f64 = 30.0;
pub const FEWEST_AT_KNOT: usize = 20;
/// The share of a beacon's samples, the quietest, that it takes for that. More leans on alpha.
pub const QUIET_SHARE: f64 = 0.7;
/// The share of a constant alpha's interval that is tried first, and the share of the declared one
/// under which no slice is. Less is tighter, for one solving per slice.
pub const FIRST_SHAVING: f64 = 0.25;
pub const FINEST_SHAVING: f64 = 0.03;
/// Times that the team is gone through, since each alpha helps with the others. It trades likewise.
pub const SHAVING_ROUNDS: usize = 2;

// Drift and unknown constants

/// Seconds that a row waits for the next reading of attitude. More bridges a slower compass, and
/// holds a live pose back for longer when one fails.
pub const LONGEST_INTERPOLATION: f64 = 30.0;
/// Radians of turn in one part of the dead-reckoned track's integral. Less is tighter and slower.
pub const FINEST_TURN: f64 = 0.02;
/// Parts of one step of that integral, at most. More is tighter in a violent turn.
pub const MOST_TURN_PARTS: f64 = 64.0;
/// Steps that are added up for an offset that drift bounds too. More is tighter over short times,
/// and slower.
pub const LONGEST_SUM: usize = 16;
/// The share of a set's width that it may gain between two linear programs. Less is tighter and slower.
pub const KEY_SHARE: f64 = 0.02;
/// Linear programs that even a short track may have. It trades likewise.
pub const KEYS_AT_LEAST: usize = 256;
/// Nodes between two of them on a long track, at least. It trades likewise.
pub const NODES_PER_KEY: usize = 24;
/// Anchors that each of them may search for a new cut, on average. More is tighter and slower.
pub const CHECKED_ANCHORS: usize = 256;
/// Such searches for one bound of a constant. It trades likewise.
pub const CUTTING_ROUNDS: usize = 24;
/// Cuts that are kept when there are twice as many. More is tighter, and each program slower.
pub const KEPT_CUTS: usize = 96;
/// Likewise for anchors that have left the window, for more memory.
pub const KEPT_ANCHORS: usize = 160;
/// Polygons for the hints of one run of measurements. A longer run gives none. More takes more memory.
pub const MOST_HINT_POLYGONS: usize = 1 << 15;
/// Measurements in a run up to which each is brought straight to each other. More is tighter on a
/// winding track, at a cost that grows with its square.
pub const DIRECT_HINTS: usize = 48;
/// Hints from one such measurement to the next, at most. More is tighter and slower.
pub const HINTS_PER_GAP: usize = 4;
/// Lines around the outer arc of the scale. More is tighter under a wide bias.
pub const TANGENTS: u8 = 9;
/// Steps of the simplex method, at most. Stopping early only widens a bound.
pub const MOST_PIVOTS: usize = 80;
/// Metres by which a point may break a row and count as optimal. More is faster and wider.
pub const VIOLATION: f64 = 1e-7;

// The point estimate

/// Gauss-Newton steps at most. More helps a poor first guess, and is slower.
pub const MAX_STEPS: usize = 12;
/// The share of their standard deviation under which a step's moves end the fit. Less is nearer and
/// slower.
pub const SETTLED: f64 = 0.25;
/// Metres: no standard deviation counts as more, or a loose bound would end the fit. It trades
/// likewise.
pub const WIDEST_DEVIATION: f64 = 0.2;
/// Radians that a heading moves in one step, at most. More is faster, and may diverge.
pub const MAX_TURN: f64 = 0.5;
/// One in so many detections goes to the core that has all the odometry. It balances the two.
pub const FIRST_CORE_DIVISOR: usize = 3;
/// Conjugate-gradient iterations in one step, at most. More helps large maps, and is slower.
pub const MAX_ITERATIONS: usize = 30;
/// The sum of squares, for each explorer, that they may leave. Less is nearer and slower.
pub const LEFT_PER_CHAIN: f64 = 0.05;
/// Variables from which those iterations use two cores. Less shares more, for more overhead.
pub const HALVED_FROM: usize = 20_000;
/// Half-widths of error with which an estimate is drawn to its enclosure's centre. Less follows the
/// bounds; more leaves what nothing measures ill conditioned.
pub const ENCLOSURE_SLACK: f64 = 100.0;
/// The share of an end box's half-width past which dead reckoning counts as stopped by it, and is
/// drawn to its centre. Less trusts the centre of a loose box more.
pub const AT_EDGE: f64 = 0.99;
/// Metres: a narrower landmark or beacon is taken at its centre. More is faster, and biased by as
/// much.
pub const WELL_KNOWN: f64 = 0.02;
/// Metres or radians: the bound of a motion that is known to be none. Less is worse conditioned.
pub const STILLNESS: f64 = 1e-5;
/// A drift is taken for a random walk that seldom outruns it. These are the weights, in the square of
/// that walk's bound after a second, of burst times rate, of burst squared and of rate squared. More
/// trusts dead reckoning less.
pub const WALK: [f64; 3] = [0.75, 1e-4, 3.0];
/// No bound counts as tighter than this, in its own unit. Less is worse conditioned.
pub const TIGHTEST: f64 = 1e-6;
/// The first variance of each stream, for a bound of one: that of an error spread evenly.
pub const UNIFORM: f64 = 1.0 / 3.0;
/// The least such variance that is learnt. Less trusts a quiet stream more, and may overfit.
pub const LEAST_VARIANCE: f64 = 1e-4;
/// The most, for a motion: an error that lasts n steps adds up like noise of n times its variance.
/// More gives way to a bias, and trusts odometry less.
pub const DRIFT: f64 = 1000.0;
/// Residuals per explorer and kind that noise is learnt from. More is steadier and slower.
pub const NOISE_SAMPLES: usize = 2000;
/// Redundant measurements that a stream needs to move its variance. More is steadier, and learns
/// later.
pub const INERTIA: f64 = 3.0;
/// The share of a current under which an explorer is left out of it. More is faster and biased.
pub const NEGLIGIBLE: f64 = 0.004;
/// The share under which it is counted, but not moved by that current. It trades likewise.
pub const SLOPED_SHARE: f64 = 0.05;
/// The share of noise past which a current is not used. More uses fainter ones, whose ranges are
/// biased.
pub const NOISIEST_CURRENT: f64 = 0.25;
/// Metres: the least bound of a current's range. Less lets a very near pass outweigh all else.
pub const BEACON_PLACE_ERROR: f64 = 1e-3;

// Maps

/// Cells along the longest side: usually, at most unasked, and at most. More decides more, for more
/// memory.
pub const CELLS_IN_THE_PLANE: [f64; 3] = [256.0, 2000.0, 4000.0];
/// The same in three dimensions.
pub const CELLS_IN_SPACE: [f64; 3] = [64.0, 240.0, 480.0];
/// Cells by which the map of the water extends past the arena, to show its walls. More shows more.
pub const MARGIN_CELLS: f64 = 8.0;
/// Metres of size or distance past which a box is as good as unbounded, and does not grow the map.
pub const FARTHEST: f64 = 1e9;
/// Seconds that a current waits for the other explorers' rows. More proves more, and later.
pub const PATIENCE: f64 = 10.0;
/// Currents of one explorer that wait. More proves more, for more memory.
pub const MOST_WAITING: usize = 4096;
/// Rows kept to place the currents that come after them. It trades likewise.
pub const MOST_ROWS: usize = 4096;

// Calibration

/// Usual periods between true poses that are a gap. More compares more, with a worse truth.
pub const TRUTH_GAP: f64 = 2.5;
/// The share of an absolute bound that the mean of a relative one must be under. More proposes more
/// of them.
pub const WORTH_A_SLOPE: f64 = 0.75;
/// The bound, in its own unit, of a sensor that agrees with the truth to the last digit.
pub const SMALLEST_BOUND: f64 = 1e-6;
/// Detections in a run, when the model has no outlier budget. More averages bursts out, and narrows
/// later.
pub const DEFAULT_RUN: usize = 100;
/// The share of the declared outlier rate spent on the worst detections. More gives tighter bounds,
/// and less reserve.
pub const SPENT: f64 = 0.25;
/// Widths of a beacon's box within which a sample is left out, as its place would swamp alpha. Less
/// uses more samples, and widens alpha.
pub const NEAREST: f64 = 8.0;

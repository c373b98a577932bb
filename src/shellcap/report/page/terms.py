"""What the page's terms mean. An underscore starts a subscript."""

# ruff: noqa: RUF001
from shellcap.extraction.resistance import Criterion
from shellcap.model.analysis import Analysis
from shellcap.model.problem import CLUSTER
from shellcap.solvers.response import FLOW_THEORY_LEAD, MOST_ERROR, MOST_THINNING
from shellcap.store.outcome import Status

ANALYSES = {
    Analysis.LA: "linear elastic analysis",
    Analysis.LBA: "linear elastic bifurcation analysis",
    Analysis.MNA: "plastic analysis of the perfect shell, with small displacements",
    Analysis.MNIA: "plastic analysis of the imperfect shell, with small displacements",
    Analysis.GNA: "elastic analysis of the perfect shell, with large displacements",
    Analysis.GNIA: "elastic analysis of the imperfect shell, with large displacements",
    Analysis.GMNA: "plastic analysis of the perfect shell, with large displacements",
    Analysis.GMNIA: "plastic analysis of the imperfect shell, with large displacements",
}
CRITERIA = {
    Criterion.BIFURCATION: "stability is lost while the load still rises",
    Criterion.LIMIT_POINT: "the path softens until its load falls",
    Criterion.KINK: "a buckle forms without a snap, and the path rises on more softly",
    Criterion.EIGENVALUE: "the lowest buckling load of the perfect elastic shell",
    Criterion.PLATEAU: "the path levels off as a plastic mechanism forms",
    Criterion.CONVERGENCE_INDICATOR: "the plastic collapse load, read from a path that is nearly level",
    Criterion.CARRIED_LOAD: "a wall on springs yields, and no more counts than an unfinished MNA has carried",
    Criterion.NONE: "there is no resistance",
}
CRITERIA_OF_A_CHECK = {
    "largest_rotation": "the wall has turned by the largest tolerable angle",
    "largest_displacement": "the path has reached the largest tolerable displacement",
    "constant_loads": "the shell fails under its held loads alone",
}
STATUSES = {
    Status.DONE: "solved, with a result",
    Status.UNRESOLVED: "solved, but it met no criterion",
    Status.FAILED: "the solver gave no result",
    Status.SKIPPED: "there was nothing to solve",
    Status.PENDING: "not yet solved",
}
DOUBTFUL, OUTDATED, CLUSTERED = "doubtful: may be too high", "outdated", "clustered modes"
CAUTIONS = {
    DOUBTFUL: f"its error stays over {MOST_ERROR:.0%} or a check of acceptance fails: the mesh misses "
    "part of the load or the imperfection, or cannot form a buckle, or finer meshes have no limit or end by "
    "another criterion. Its note says which",
    OUTDATED: "other numerics than today's solved it",
    CLUSTERED: f"several modes lie within {CLUSTER:.0%} of the lowest, so their order is arbitrary",
}
GAUGES = {
    "lgx": "straight, along a meridian, and 4√(rt) long",
    "lgw": "straight, across a weld, and 25 t long",
    "lgtheta": "curved, around the shell",
    "bow": "none, since the mode bends the shell as a column",
    "twist": "none, since the mode bends a stringer or a frame, by 1/50 of its depth",
    "none": "none, since √(rt)/Q is more than a gauge allows",
}
VALUES: dict[str, dict] = {
    "analysis": ANALYSES,
    "criterion": {**CRITERIA_OF_A_CHECK, **{str(name): words for name, words in CRITERIA.items()}},
    "check_criterion": CRITERIA,
    "status": STATUSES,
    "caution": CAUTIONS,
    "gauge": GAUGES,
}
"""The columns that hold the field's or shellcap's own words, with the meaning of each word."""

_PARAMETERS = {
    "r_over_t": "The radius of the mid-surface over the thickness.",
    "omega": "The length as L/√(rt).",
    "big_omega": "The length as (L/r)√(t/r), which governs ovalisation.",
    "L_over_r": "The length over the radius.",
    "delta_over_t": "The amplitude of the imperfection over the thickness.",
    "h_over_r": "The height of the band of pressure over the radius.",
    "h_over_L": "The height of a support over the length of the shell.",
    "h_over_sqrt_rt": "The height of a support over √(rt).",
    "d_over_sqrt_rt": "Half the width of a support over √(rt).",
    "n_over_m": "The axial force against the moment, as (N/N_pl)/(M/M_pl).",
    "fy": "The yield stress.",
    "hardening": "The tangent modulus after yield over the elastic modulus.",
    "quality_class": "The fabrication tolerance quality class: A is excellent, B high and C normal.",
    "loads": "Whether the loads keep their direction, or follow the shell as it turns.",
    "mode": "The number of an LBA mode, counted from the lowest.",
    "modes": "With “worst”, several LBA modes are tried as the imperfection, and the lowest result stands.",
    "mode_strake": "The imperfection is the first LBA mode whose crest lies in this strake.",
    "mode_name": (
        "A mode by what it is: n0/z0..900 is the lowest with 0 waves under the "
        "stresses between those heights."
    ),
    "mode_kind": "Why a design check gave the mode a larger amplitude than the meridional gauge allows.",
    "mode_loads": "It is `held` for a mode of the constant loads alone, and for the analyses that find one.",
    "local_features": "They are `left out` of the plain wall, whose modes a search tries on the real shell.",
    "weld_set": "The welds that were built, by their numbers. Without it, all were.",
    "held_factor": "The factor on the constant loads, which gives them the margin of the others.",
    "sign": "1 turns the deepest point of the mode outwards, and −1 inwards.",
    "amplitude_factor": "A factor on the amplitude, since a shallower imperfection may be worse.",
}
_RESULTS = {
    "cell": "One analysis of one shell.",
    "resistance": "The load on the whole structure at which the criterion is met.",
    "over_critical": "The resistance over the elastic critical resistance, from its closed form.",
    "over_plastic": "The resistance over the plastic reference resistance, from its closed form.",
    "R_cr": "The elastic critical resistance of the perfect shell, by the classical formula.",
    "R_pl": "The plastic reference resistance of the perfect shell, by formula.",
    "uncertainty": "How far the critical load may lie from the resistance, apart from the mesh's error.",
    "discretisation_error": "The solver's estimate of how far a much finer mesh would move the result.",
    "peak": "The highest load on the computed path.",
    "eigenvalue": "The load at which the perfect elastic shell buckles in this mode.",
    "buckle_height": "Where the mode is deepest: above the base, or above midspan if both halves are alike.",
    "waves": "The number of full waves of the mode round the circumference.",
    "strake": "The part of the wall in which the mode is deepest.",
    "cluster": f"How many distinct modes were found within {CLUSTER:.0%} of the lowest. There may be more.",
    "hoop_share": "The part that hoop compression plays in driving the lowest modes, from 0 to 1.",
    "shear_share": "The part that shear plays in driving the lowest modes, from 0 to 1.",
    "wall_stress": "The von Mises stress at a face, at a load of one. At the corner of a local support "
    "it has no limit, and depends on the mesh.",
    "plate_stress": "The same in the frames and the stringers, which the plots along a meridian leave out.",
    "thinning": "The share by which the wall has stretched in area. The solver takes strains as small, "
    f"so a result with over {MOST_THINNING:.0%} is doubtful.",
    "springs_as_loads": "1 if this MNA has scaled the elastic forces of the springs with the loads. Its "
    "collapse load is then a lower bound.",
    "collapse_on_springs": "The collapse load of the perfect shell. What its springs would carry beyond that "
    "is not counted.",
    "in_proportion": "The load of a kink or a plateau that the held loads would hide.",
    "in_proportion_by": "Which of those two it is.",
    "crushing": "The resistance of a crushed wall, less what it may have gained by growing thicker.",
    "carried_on_springs": "The highest load of an MNA of the perfect shell that has found no collapse load. "
    "It is a lower bound, and takes the place of that load.",
    "deformation_theory": "The load at which the yielded wall buckles by the deformation theory of "
    "plasticity. Flow theory can be far too stable, "
    f"so the resistance is at most {FLOW_THEORY_LEAD:.0%} above this load.",
    "governs": "The trial with the lowest resistance, which is the result of its cell.",
    "mode_of": "The LBA whose mode was tried. The link opens that mode.",
    "check_cell": "The same analysis on the second solver.",
    "difference": "The first solver's resistance against the second's.",
    "R_GMNIA": "The lowest resistance over all load cases and imperfections.",
    "trial": "The cell in which the mode was tried.",
    "trials": "How many GMNAs and GMNIAs the check has tried.",
    "amplitude": "The largest deviation from the perfect shell, in mm.",
    "edition": "The edition of EN 1993-1-6 whose amplitudes a quality class stands for.",
    "R_k": "The characteristic resistance.",
    "R_d": "The design resistance.",
}
_IMPERFECTIONS = {
    "mode_used": "The LBA mode that became the imperfection.",
    "waves_used": "The number of waves of that mode round the circumference.",
    "sign_used": "1 if the deepest point of that mode was turned outwards, and −1 if inwards.",
    "gauge_z": "Where the gauge finds its widest gap.",
    "gauge_length": "The length over which the tolerance is measured.",
    "delta_0": "The gap under the gauge that the quality class allows.",
    "delta_m": "The amplitude of the shape that leaves that gap.",
    "c_delta": "The amplitude in the model over the gap under the gauge.",
    "harmonics": "The most waves round the circumference that are kept of the measured shape.",
    "half_wave": "Shorter half-waves along the meridian are left out.",
    "share_kept": "The share of the mean square deviation that the fitted series holds.",
    "scale": "The factor on the measured deviations.",
}
_SOLVING = {
    "elements": "The size of the mesh that gave the result, on the part of the shell that was modelled.",
    "nodes": "The nodes of that mesh.",
    "rung": "The built-in solver solves a cell on ever finer meshes, its rungs, which count from 0. "
    "This one gave the result.",
    "around": "Elements around gave this result, in place of a series of waves around.",
    "numerics": "The revision of the solver's numerical methods. It rises whenever results would change.",
    "seconds": "The time taken to solve it, over all attempts.",
    "override": "The settings that a rerun changed.",
    "same_as": (
        "The cell whose response was taken: the worst trial of a search, or the elastic twin "
        "of a wall that stays well under yield."
    ),
}
COLUMNS = _PARAMETERS | _RESULTS | _IMPERFECTIONS | _SOLVING
"""The meaning of each column whose heading does not say it all."""

FIT_PARAMETERS = {
    "alpha": ("α", "The elastic buckling resistance of the imperfect shell over R_cr. It is α_G α_I."),
    "alpha_G": ("α_G", "The part of α that is due to the change of shape before buckling."),
    "alpha_I": ("α_I", "The part of α that is due to the imperfection."),
    "beta": ("β", "The plastic range factor: yielding starts to matter at χ = 1 − β."),
    "lambda_0": ("λ_0", "The squash limit: the slenderness at which χ = 1."),
    "lambda_p": ("λ_p", "The plastic limit: the slenderness beyond which buckling is elastic."),
    "chi_h": ("χ_h", "The hardening limit: χ at a slenderness of zero."),
    "eta_0": ("η_0", "The exponent that shapes the elastic-plastic range, at λ_0."),
    "eta_p": ("η_p", "The same exponent at λ_p."),
}
"""The symbol and the meaning of each parameter of a capacity curve."""

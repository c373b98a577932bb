"""The names that the tables of results need for themselves, and the columns of a study's own parameters."""

_RESERVED = """
    cell analysis solver status criterion resistance uncertainty peak note R_cr R_pl elements nodes seconds
    solver_seconds solver_version shellcap_version numerics override outdated doubtful discretisation_error
    load_case loads mode modes mode_strake scan sign amplitude_factor mode_used waves_used sign_used
    buckle_height waves strake mass eigenvalue cluster hoop_share shear_share
    gauge gauge_z gauge_length delta_0 delta_m verdict case notes R_k R_d design_load
    same_as rung thinning curve label swept plastic_reference
    tip_ux tip_uy tip_uz tip_rx tip_ry tip_rz base_Fx base_Fy base_Fz base_Mx base_My base_Mz
"""
_SHARED = """
    mode_name mode_kind weld_set held_factor of_search may_govern deformation_theory
    over_critical over_plastic caution mode_of governs followed_to follow_end mode_loads local_features
    wall_stress plate_stress around
    springs_as_loads collapse_on_springs carried_on_springs crushing in_proportion in_proportion_by
"""
RESERVED_COLUMNS = frozenset(_RESERVED.split())
"""No parameter can have one of these names. The set is closed: a name more would break someone's study."""
SHARED_COLUMNS = frozenset(_SHARED.split())
"""Every other column that a cell can have, where any new one belongs. A parameter gives way to these."""
PREFIX = "grid_"


def column_of(parameter: str) -> str:
    """The column of a parameter. No two parameters get the same one.

    >>> [column_of(name) for name in ("t", "caution", "grid_caution")]
    ['t', 'grid_caution', 'grid_grid_caution']
    """
    stem = parameter
    while stem.startswith(PREFIX):
        stem = stem.removeprefix(PREFIX)
    return PREFIX + parameter if stem in SHARED_COLUMNS else parameter

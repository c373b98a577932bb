"""Judge the cells of a study, and tabulate them."""

from shellcap.design.verdict import verdict_of
from shellcap.report.findings import Findings
from shellcap.report.tables.design import trial_table, verdict_table, weld_table
from shellcap.report.tables.scans import scan_table
from shellcap.report.tables.study import (
    cell_table,
    check_table,
    curve_table,
    fit_table,
    mode_table,
    search_table,
    stress_table,
)
from shellcap.rrd.curves import capacity_curves
from shellcap.solving.campaign import Campaign


def findings_of(campaign: Campaign) -> Findings:
    """Extract every resistance from the stored responses."""
    outcomes = campaign.outcomes()
    curves = capacity_curves(campaign.plan, outcomes)
    checks = [verdict_of(search, outcomes) for search in campaign.checks]
    tables = {
        "cells": cell_table(campaign.plan, outcomes.values()),
        "curves": curve_table(curves),
        "fits": fit_table(curves),
        "modes": mode_table(outcomes.values()),
        "search": search_table(outcomes.values()),
        "stresses": stress_table(outcomes.values()),
        "welds": weld_table(campaign.plan),
        "scans": scan_table(campaign.plan),
        "verdicts": verdict_table(checks),
        "trials": trial_table(checks),
        "cross_check": check_table(campaign.plan, outcomes),
    }
    return Findings(
        campaign.folder, campaign.plan, campaign.solver, outcomes, curves, tables, checks, campaign.modes
    )

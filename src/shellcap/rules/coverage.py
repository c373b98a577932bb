"""The shells to which no hand rule applies."""

from shellcap.model.shell import Model


def not_covered(model: Model) -> str:
    """Why none does if a shell has local features, as a clause. It is empty for any other shell."""
    supports = (*model.arcs, *model.all_patches)
    kinds = {"openings": model.openings, "stringers": model.stringers, "local supports": supports}
    names = [name for name, each in kinds.items() if each]
    named = ", ".join([*names[:-2], " and ".join(names[-2:])])
    return named and f"Annex D is for a wall that is the same all round, and this has {named}"

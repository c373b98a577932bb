"""Elements around: the wall as quadrilaterals, for a shell that is not the same all round."""

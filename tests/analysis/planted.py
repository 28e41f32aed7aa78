import numpy as np
import pandas as pd


def planted(size=12, columns=10):
    """Three clear clusters, named a, b and c, in shuffled rows."""
    rng = np.random.default_rng(0)
    centres = 2 * np.sin(np.linspace(0, 6, columns) + np.array([[0.0], [2.1], [4.2]]))
    values = np.repeat(centres, size, axis=0) + 0.3 * rng.normal(size=(3 * size, columns))
    names = [f"{group}{i}" for group in "abc" for i in range(size)]
    frame = pd.DataFrame(values.round(4), pd.Index(names, name="gene"), [f"s{j}" for j in range(columns)])
    return frame.sample(frac=1, random_state=0)


def groups(members):
    """The planted groups in each cluster of a table of members."""
    return sorted("".join(sorted({name[0] for name in part["id"]})) for _, part in members.groupby("cluster"))

"""The scores of the paper's Tables 1 and 2."""

import pandas as pd

from hcbench.study.papers.tsplit.settings import AVERAGE, KMEANS, SETTINGS, TAVAZOIE, TSPLIT

_TABLE_1 = {
    KMEANS: "0.6353 0.6945 0.6806 0.1997 0.0951 0.6923 0.6673 0.7808 0.7721 0.1679 0.7981 0.5967",
    TAVAZOIE: "0.3727 0.3324 0.4567 0.1993 0.0963 0.4011 0.5157 0.5585 0.6684 0.1725 0.4127 0.2315",
    AVERAGE: "0.9999 0.8380 0.6445 0.1869 0.0929 1.0000 1.0000 0.9785 0.1513 0.0333 0.7991 0.0951",
    TSPLIT: "0.9521 0.8923 0.6447 0.1695 0.0887 0.8151 0.9775 0.9025 0.3913 0.0617 0.9833 0.0955",
}
_TABLE_2 = {
    KMEANS: "0.9212 0.9223 0.8074 0.3326 0.1532 0.9334 0.9271 0.9517 0.7863 0.2051 0.8705 0.8935",
    TAVAZOIE: "0.7937 0.7929 0.7645 0.3320 0.1532 0.7774 0.8845 0.8847 0.7595 0.2111 0.7227 0.5383",
    AVERAGE: "0.9998 0.9260 0.7697 0.3090 0.1423 1.0000 1.0000 0.9903 0.1815 0.0150 0.8064 0.0020",
    TSPLIT: "0.9795 0.9457 0.7675 0.2880 0.1303 0.9216 0.9918 0.9443 0.4913 0.0766 0.9802 0.0099",
}
#: By score, a table of settings by methods.
PUBLISHED = {
    score: pd.DataFrame({name: row.split() for name, row in table.items()}, list(SETTINGS)).astype(float)
    for score, table in (("linear_assignment", _TABLE_1), ("nmi", _TABLE_2))
}

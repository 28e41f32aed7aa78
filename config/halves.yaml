# Which studies a method's defaults may be tuned on (development), and which only judge it (test).
#
# The entries are studies (`Dataset.study`), so the sets of one study are never on both sides. They were
# divided before any tuning, by a rule that looks at no score: within a task, the studies are put in the
# alphabetical order of their first authors (the battery's sources, of their folders) and go to the two
# halves in turn, starting with development. For genes, E. coli is in development and the others in test.
# One exception: find_modules was changed once after its score on B. subtilis (nicolas-2012) was seen, so that
# study is no independent test of it.
halves:
  development: [
    # cells
    goolam-2016, schlitzer-2015, tian-2019, zeisel-2015,
    # samples
    alizadeh-2000, bhattacharjee-2001, bredel-2005, chowdary-2006, garber-2001, gordon-2002, khan-2001,
    lapointe-2004, nutt-2003, ramaswamy-2001, shipp-2002, su-2001, west-2001,
    # shapes; Fisher's irises are the battery's folder "other"
    fcps, fisher-1936, uci,
    # genes
    sastry-2019,
  ]
  test: [
    # cells
    pollen-2014, stoeckius-2017, yan-2013, zheng-2017,
    # samples
    armstrong-2002, bittner-2000, chen-2002, dyrskjot-2003, golub-1999, gtex-2015, laiho-2007,
    liang-2005, pomeroy-2002, risinger-2003, singh-2002, tomlins-2006, yeoh-2002,
    # shapes
    graves, sipu,
    # genes
    nicolas-2012, gasch-2000,
  ]

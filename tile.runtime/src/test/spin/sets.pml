/* Sets of up to six tiles as bits, and the quorum rule of retile.api.quorum.Quorum. */

#define ALL         ((1 << TILES) - 1)
#define bit(t)      (1 << (t))
#define has(set, t) (((set) & bit(t)) != 0)
#define count(set)  (((set) & 1) + ((set) >> 1 & 1) + ((set) >> 2 & 1) + ((set) >> 3 & 1) \
                     + ((set) >> 4 & 1) + ((set) >> 5 & 1))

#ifdef ANY_HALF
#define quorum(set, of) (2 * count((set) & (of)) >= count(of))
#else
#define quorum(set, of) (2 * count((set) & (of)) > count(of) \
                         || (2 * count((set) & (of)) == count(of) && ((set) & (of) & -(of)) != 0))
#endif

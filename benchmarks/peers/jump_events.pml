/* wait(N - F) | jump(k: size(heard(k)) >= F + 1) progresses for total with byzantine(F), with deliver and move events.
   A deadlock fails the assertion. As a practitioner would do, a mailbox is a counter that is cleared once its round is
   past, and a Byzantine message arrives only when a move needs it. spin -DN=4 -DF=1 -DR=4 */
#ifndef LEAP
#define LEAP R
#endif
#define CORRECT (N - F)
#define GOT(p, k) got[(p) * R + (k) - 1]
#define READS(p, k) (k <= R && k >= round[p] && k <= round[p] + LEAP)
byte round[CORRECT], forged[CORRECT], sent[R + 1], got[CORRECT * R];
hidden byte i, j, resting;

inline enter(target, needed) {
  j = target;
  for (i : round[p] .. j - 1) { GOT(p, i) = 0 }
  forged[p] = (GOT(p, j) < needed -> needed - GOT(p, j) : 0);
  round[p] = j; sent[j]++
}
inline not_at_rest() {
  resting = 1;
  for (i : 0 .. CORRECT - 1) {
    resting = resting && GOT(i, round[i]) + forged[i] < N - F;
    for (j : round[i] .. R) {
      resting = resting && (!READS(i, j) || (GOT(i, j) == sent[j] && (j == round[i] || sent[j] < F + 1)))
    }
  }
  assert(!resting)
}
proctype correct(byte p) {
end:
  do
  :: d_step { round[p] < R && GOT(p, round[p]) + F >= N - F -> enter(round[p] + 1, 0); not_at_rest() }
#define ROUND(k) \
  :: d_step { READS(p, k) && GOT(p, k) < sent[k] -> GOT(p, k)++; not_at_rest() } \
  :: d_step { READS(p, k) && k > round[p] && GOT(p, k) + F >= F + 1 -> enter(k, F + 1); not_at_rest() }
  ROUND(1) ROUND(2) ROUND(3) ROUND(4) ROUND(5) ROUND(6)
  od
}
init {
  byte p;
  atomic {
    assert(R <= 6);
    sent[1] = CORRECT;
    for (p : 0 .. CORRECT - 1) { round[p] = 1 }
    for (p : 0 .. CORRECT - 1) { run correct(p) }
  }
}

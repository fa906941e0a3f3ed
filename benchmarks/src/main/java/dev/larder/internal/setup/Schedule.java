package dev.larder.internal.setup;

import dev.larder.internal.job.Phase;
import dev.larder.internal.job.Round;
import java.util.ArrayList;
import java.util.List;

/**
 * How many rounds each mode runs.
 *
 * @param warmup untimed rounds, the first one in the fresh JVM included
 * @param coldStart whether Larder runs that first round against an empty cache for every query
 * @param coldRounds rounds against an empty cache that Larder runs last, in a warm JVM
 * @param newApplications how many fresh JVMs of each mode run the queries once, after all rounds
 */
public record Schedule(
    int warmup,
    int rounds,
    int stockWarmup,
    int stockRounds,
    boolean coldStart,
    int coldRounds,
    int newApplications) {

  public List<Round> roundsOf(Mode mode) {
    boolean larder = mode.hasLarder();
    boolean stock = mode == Mode.STOCK || mode == Mode.STOCK_PARQUET;
    int untimed = stock ? stockWarmup : warmup;
    List<Round> list = new ArrayList<>();
    if (coldStart && untimed > 0) {
      list.add(new Round(Phase.FIRST, "first"));
      untimed--;
    }
    // Larder needs one untimed round to fill the cache, even with --warmup 0. With indexes it needs
    // two, since a lookup caches its row groups only when it is repeated.
    untimed = Math.max(untimed, mode == Mode.INDEX ? 2 : larder ? 1 : 0);
    for (int i = 0; i < untimed; i++) {
      list.add(new Round(Phase.WARM_UP, null, i));
    }
    for (int i = 0; i < (stock ? stockRounds : rounds); i++) {
      list.add(new Round(Phase.TIMED, null, i));
    }
    for (int i = 0; larder && i < coldRounds; i++) {
      list.add(new Round(Phase.COLD, "cold" + i + "x", i));
    }
    return list;
  }
}

package dev.larder.spark.internal.semijoin;

import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.driver.JoinVerdicts;
import dev.larder.spark.internal.driver.JoinVerdicts.NarrowedSide;
import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.shim.PlacedJobs;
import dev.larder.spark.internal.shim.PlacedJobs.PlacedTask;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which side of one join is worth filtering, and collects the other side's keys. A first
 * job samples both sides, unless the verdict is remembered. The keys are then collected only if
 * that costs at most about a tenth of the shuffle that they may prevent.
 */
final class KeySearch {
  /** Costs, in units of one row that the key job tests in the cache. */
  private static final double COLLECTED_ROW_COST = 3;

  private static final double SHUFFLED_ROW_COST = 100;

  private static final double MAX_COST_SHARE = 0.1;

  /** A side whose filters pass more than this share probably has every key. */
  private static final double MAX_PASSING_SHARE = 0.9;

  /** A filter that removes less than this share is not used. */
  private static final double MIN_REMOVED_SHARE = 0.25;

  /**
   * The keys that filter one side.
   *
   * @param count how many keys were collected, with some repeats
   */
  record Found(NarrowedSide side, KeyBits keys, long count) {}

  private final LarderDriver driver;
  private final KeyedScan left;
  private final KeyedScan right;
  private final List<NarrowedSide> candidates;
  private final long minRows;

  /** Creates a search that may filter one of the candidates, if it shuffles so many rows. */
  KeySearch(
      LarderDriver driver,
      KeyedScan left,
      KeyedScan right,
      List<NarrowedSide> candidates,
      long minRows) {
    this.driver = driver;
    this.left = left;
    this.right = right;
    this.candidates = candidates;
    this.minRows = minRows;
  }

  /** Runs the jobs, and returns null if no side is to be filtered. */
  @Nullable Found run() throws InterruptedException {
    JoinedScan.Listing leftFiles = left.scan().list(driver);
    JoinedScan.Listing rightFiles = right.scan().list(driver);
    if (leftFiles == null || rightFiles == null) {
      return null;
    }
    KeyTasks ofLeft = new KeyTasks(left, leftFiles, driver);
    KeyTasks ofRight = new KeyTasks(right, rightFiles, driver);
    Digest join =
        Digest.of(
            Stream.of(
                    ofLeft.digest(),
                    ofRight.digest(),
                    left.shuffledShare(),
                    right.shuffledShare(),
                    candidates,
                    minRows)
                .map(Object::toString)
                .toList());
    JoinVerdicts verdicts = driver.joinVerdicts();
    NarrowedSide known = verdicts.get(join);
    if (known == NarrowedSide.NEITHER) {
      return null;
    } else if (known != null) {
      Found found = collect(known, known == NarrowedSide.LEFT ? ofRight : ofLeft);
      if (found == null) {
        verdicts.forget(join);
      }
      return found;
    }
    List<PlacedTask<KeySample>> tasks = new ArrayList<>(ofLeft.sampling());
    int leftTasks = tasks.size();
    tasks.addAll(ofRight.sampling());
    List<KeySample> parts = Objects.requireNonNull(PlacedJobs.run(driver.context(), tasks));
    Sampled first = new Sampled(left, ofLeft, KeySample.sum(parts.subList(0, leftTasks)));
    Sampled second =
        new Sampled(right, ofRight, KeySample.sum(parts.subList(leftTasks, parts.size())));
    return search(join, first, second);
  }

  private @Nullable Found search(Digest join, Sampled ofLeft, Sampled ofRight)
      throws InterruptedException {
    // What rests on rows that were not cached is not remembered, as they may be the next time.
    boolean isFinal = ofLeft.sample.isCached() && ofRight.sample.isCached();
    List<NarrowedSide> largerFirst =
        ofLeft.shuffled() > ofRight.shuffled()
            ? List.of(NarrowedSide.LEFT, NarrowedSide.RIGHT)
            : List.of(NarrowedSide.RIGHT, NarrowedSide.LEFT);
    for (NarrowedSide side : largerFirst) {
      Sampled target = side == NarrowedSide.LEFT ? ofLeft : ofRight;
      Sampled source = side == NarrowedSide.LEFT ? ofRight : ofLeft;
      if (candidates.contains(side) && isWorthCollecting(source, target)) {
        Found found = collect(side, source.tasks);
        if (found != null && target.sample.shareOutside(found.keys) >= MIN_REMOVED_SHARE) {
          driver.joinVerdicts().put(join, side);
          return found;
        }
        isFinal &= found != null;
      }
    }
    if (isFinal) {
      driver.joinVerdicts().put(join, NarrowedSide.NEITHER);
    }
    return null;
  }

  private boolean isWorthCollecting(Sampled source, Sampled target) {
    KeySample keys = source.sample;
    double cost = keys.rows() + COLLECTED_ROW_COST * keys.passing();
    return keys.isCached()
        && (source.side.choosesPartitions() || keys.passing() <= MAX_PASSING_SHARE * keys.rows())
        && target.shuffled() >= minRows
        && cost <= MAX_COST_SHARE * SHUFFLED_ROW_COST * target.shuffled();
  }

  private @Nullable Found collect(NarrowedSide side, KeyTasks source) throws InterruptedException {
    List<KeyPiece[]> replies = PlacedJobs.run(driver.context(), source.collecting());
    if (replies == null) {
      return null;
    }
    List<KeyPiece> pieces = replies.stream().flatMap(Stream::of).toList();
    KeyBits keys = KeyBits.of(pieces);
    return keys == null
        ? null
        : new Found(side, keys, pieces.stream().mapToLong(KeyPiece::count).sum());
  }

  private record Sampled(KeyedScan side, KeyTasks tasks, KeySample sample) {
    double shuffled() {
      return sample.passing() * side.shuffledShare();
    }
  }
}

package dev.larder.internal.status;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.larder.internal.store.config.Owner;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * This machine's accounts. They are looked up with {@code getent}, which also finds those in LDAP
 * or another directory. A directory that is slow or down gives no account.
 */
public final class Accounts {
  private static final long LOOKUP_SECONDS = 5;
  private static final String BY_ID = "uid:";
  private static final long REMEMBERED_MINUTES = 5;
  private static final RecentAccounts RECENT = new RecentAccounts();

  /** A line of the password database. */
  public static final class Account {
    public final String name;
    public final long userId;
    public final long groupId;

    private Account(String name, long userId, long groupId) {
      this.name = name;
      this.userId = userId;
      this.groupId = groupId;
    }

    /** The owner of what the account caches outside any YARN container. */
    public Owner owner() {
      return Owner.ofUserId(userId);
    }
  }

  /**
   * Remembers look-ups, so that requests for the page cannot make a NodeManager fork without end.
   */
  private static final class RecentAccounts {
    private final Set<String> asked = new HashSet<>();
    private final Map<String, Account> found = new HashMap<>();
    private long sinceNanos = System.nanoTime();

    /** The accounts of those owners that are user ids. */
    synchronized Map<String, Account> accountsOf(Set<String> owners) {
      if (System.nanoTime() - sinceNanos > TimeUnit.MINUTES.toNanos(REMEMBERED_MINUTES)) {
        asked.clear();
        found.clear();
        sinceNanos = System.nanoTime();
      }
      Set<String> numbers = new TreeSet<>();
      for (String owner : owners) {
        if (isUserId(owner) && asked.add(owner)) {
          numbers.add(owner.substring(BY_ID.length()));
        }
      }
      lookUp(numbers).forEach(account -> found.put(account.owner().name(), account));
      return Map.copyOf(found);
    }
  }

  private Accounts() {}

  /** The account with a name or a number. Some YARN users have none. */
  public static Optional<Account> find(String nameOrNumber) {
    return lookUp(Set.of(nameOrNumber)).stream().findFirst();
  }

  /** Whether an owner's name is of the form {@code uid:<number>}. */
  public static boolean isUserId(String owner) {
    return owner.matches(BY_ID + "\\d{1,10}");
  }

  /**
   * Gives each of a report's users and tables a {@code userName} for people to read. An account
   * that is also there as a YARN user, with a quota of its own, keeps its number beside its name.
   */
  public static JsonNode addNames(JsonNode report) {
    List<JsonNode> rows = new ArrayList<>();
    report.path("users").forEach(rows::add);
    report.path("tables").forEach(rows::add);
    Set<String> owners = new HashSet<>();
    rows.forEach(row -> owners.add(row.path("user").asText()));
    Map<String, Account> accounts = RECENT.accountsOf(owners);
    for (JsonNode row : rows) {
      String name = row.path("user").asText();
      Account account = accounts.get(name);
      if (account != null) {
        name =
            account.name + (owners.contains(account.name) ? " (uid " + account.userId + ")" : "");
      }
      if (row.isObject()) {
        ((ObjectNode) row).put("userName", name);
      }
    }
    return report;
  }

  /** The name to show for a row of users or tables, which an older Larder may have written. */
  public static String shownName(JsonNode row) {
    return row.path("userName").asText(row.path("user").asText());
  }

  private static List<Account> lookUp(Set<String> keys) {
    List<Account> accounts = new ArrayList<>();
    if (keys.isEmpty()) {
      // With no key, getent would list the whole directory.
      return accounts;
    }
    List<String> command = new ArrayList<>(List.of("getent", "passwd", "--"));
    command.addAll(keys);
    try {
      Process getent =
          new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
      CompletableFuture.delayedExecutor(LOOKUP_SECONDS, TimeUnit.SECONDS, Runnable::run)
          .execute(getent::destroyForcibly);
      try (InputStream output = getent.getInputStream()) {
        for (String line : new String(output.readAllBytes(), UTF_8).split("\n", -1)) {
          String[] fields = line.split(":", -1);
          if (line.matches("[^:]+:[^:]*:\\d{1,10}:\\d{1,10}:.*")) {
            accounts.add(
                new Account(fields[0], Long.parseLong(fields[2]), Long.parseLong(fields[3])));
          }
        }
      }
      return accounts;
    } catch (IOException noAnswer) {
      return accounts;
    }
  }
}

package dev.larder.internal.client;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.larder.internal.client.CacheControl.Evicted;
import dev.larder.internal.entry.SourcePath;
import dev.larder.internal.protocol.Protocol;
import dev.larder.internal.status.Accounts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What an operator asks a cache to evict: the entries under some paths, of one user or of all. */
public final class EvictionRequest {
  /** Each path costs a pass over the cache's directory. */
  public static final int MAX_PATHS = 1000;

  private static final String EXAMPLE =
      "Send {\"all\": true}, or \"paths\": [\"hdfs://namenode/t\"], \"user\": \"alice\" or both";

  private final List<SourcePath> paths;
  private final @Nullable String user;

  /**
   * Describes an eviction.
   *
   * @param paths {@link SourcePath#ANY} for everything
   * @param user null for every user whom the caller may reach
   * @throws IllegalArgumentException if there are too many paths, or a path or the name is too long
   */
  public EvictionRequest(List<SourcePath> paths, @Nullable String user) {
    if (paths.size() > MAX_PATHS) {
      throw new IllegalArgumentException(
          String.format(
              "There are %d paths, and the limit is %d. Give a folder above them",
              paths.size(), MAX_PATHS));
    }
    try {
      for (SourcePath path : paths) {
        Protocol.checkText(path.toString());
      }
      Protocol.checkText(user == null ? "" : user);
    } catch (IOException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    this.paths = List.copyOf(paths);
    this.user = user;
  }

  /**
   * Reads the body of a request to a NodeManager. An unknown field is refused, since a mistyped one
   * would otherwise widen the eviction.
   *
   * @throws IllegalArgumentException with the remedy, if it is no such request
   */
  public static EvictionRequest fromJson(JsonNode json) {
    JsonNode paths = json.path("paths");
    JsonNode user = json.path("user");
    boolean hasPaths = paths.isArray() && paths.size() > 0;
    boolean hasUser = user.isTextual() && !user.asText().isBlank();
    int understood = json.path("all").booleanValue() ? 1 : (hasPaths ? 1 : 0) + (hasUser ? 1 : 0);
    if (understood == 0 || understood != json.size()) {
      throw new IllegalArgumentException("The request does not say what to evict. " + EXAMPLE);
    }
    List<SourcePath> parsed = new ArrayList<>();
    paths.forEach(path -> parsed.add(SourcePath.parse(path.asText())));
    return new EvictionRequest(
        hasPaths ? parsed : List.of(SourcePath.ANY), hasUser ? user.asText() : null);
  }

  /** The inverse of {@link #fromJson}. */
  public ObjectNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    ArrayNode all = json.putArray("paths");
    paths.forEach(path -> all.add(path.toString()));
    return user == null ? json : json.put("user", user);
  }

  /** The user whose entries are meant, or null for all. */
  public @Nullable String user() {
    return user;
  }

  /** Evicts with the rights that the cache gives to this process. */
  public Evicted run(CacheControl control) throws IOException {
    boolean isAdministrator = control.isAdministrator();
    if (user != null) {
      // What a user caches outside a YARN container is kept under the numeric id.
      Optional<String> byId = Accounts.find(user).map(account -> account.owner().name());
      List<String> owners = new ArrayList<>();
      if (isAdministrator || byId.isEmpty()) {
        owners.add(user);
      }
      byId.ifPresent(owners::add);
      return evictOf(owners, control);
    }
    Evicted total = new Evicted();
    for (SourcePath path : paths) {
      total.add(isAdministrator ? control.evictAll(path) : control.evictOwn(path));
    }
    return total;
  }

  /**
   * Evicts only the entries of a user whom this process, an administrator, has authenticated. The
   * name is never taken for a number, so a user called {@code 0} does not reach root's entries.
   */
  public Evicted runFor(String authenticated, CacheControl control) throws IOException {
    List<String> owners = new ArrayList<>();
    if (!authenticated.isEmpty() && !Accounts.isUserId(authenticated)) {
      owners.add(authenticated);
      Accounts.find(authenticated)
          .filter(account -> account.name.equals(authenticated))
          .ifPresent(account -> owners.add(account.owner().name()));
    }
    return evictOf(owners, control);
  }

  private Evicted evictOf(List<String> owners, CacheControl control) throws IOException {
    Evicted total = new Evicted();
    for (String owner : owners) {
      for (SourcePath path : paths) {
        total.add(control.evictOf(owner, path));
      }
    }
    return total;
  }
}

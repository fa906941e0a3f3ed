package dev.larder.internal.cli.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.larder.internal.cli.operator.cluster.WebClient.WebReply;
import java.net.HttpURLConnection;
import java.util.Locale;

/**
 * What came of asking one node.
 *
 * @param problem the cause and the remedy, or empty if the node answered
 * @param answer what is kept of the node's JSON, or a missing node
 */
record NodeOutcome(String node, Kind kind, String problem, JsonNode answer) {
  /** The values of a node's {@code outcome} in JSON. */
  enum Kind {
    ANSWERED,
    DOWN,
    NO_LARDER,
    OLDER_LARDER,
    REFUSED,
    FAILED,
    /** No longer a part of the cluster, and so no gap in the result. */
    RETIRED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  static NodeOutcome without(String node, Kind kind, String problem) {
    return new NodeOutcome(node, kind, problem, MissingNode.getInstance());
  }

  /** Reads a reply of one of Larder's routes, each of which counts {@code entries}. */
  static NodeOutcome of(String node, WebReply reply) {
    String failure = reply.body().path("failure").asText();
    if (reply.status() == HttpURLConnection.HTTP_OK && reply.body().path("entries").isNumber()) {
      return new NodeOutcome(node, Kind.ANSWERED, "", reply.body());
    } else if (reply.isRefusal()) {
      return without(node, Kind.REFUSED, failure.isEmpty() ? reply.refusal() : failure);
    } else if (failure.contains("is not among")) {
      return without(node, Kind.NO_LARDER, failure + ". Add it, and restart the NodeManager");
    } else if (!failure.isEmpty()) {
      return without(node, Kind.FAILED, failure);
    } else if (reply.status() == HttpURLConnection.HTTP_NOT_FOUND) {
      return without(
          node,
          Kind.NO_LARDER,
          "It has no Larder, or not its page. Install the service, and add"
              + " dev.larder.yarn.LarderFilterInitializer to hadoop.http.filter.initializers");
    } else if (reply.status() == HttpURLConnection.HTTP_BAD_METHOD) {
      return without(
          node,
          Kind.OLDER_LARDER,
          "Its Larder is too old to evict through the web. Upgrade it, or run 'larder evict' there");
    }
    return without(
        node,
        Kind.FAILED,
        "It gave no answer of Larder's (HTTP " + reply.status() + "). Read the NodeManager's log");
  }

  boolean hasAnswered() {
    return kind == Kind.ANSWERED;
  }

  /** Whether the node may hold entries that the command did not reach. */
  boolean isGap() {
    return kind != Kind.ANSWERED && kind != Kind.RETIRED;
  }

  ObjectNode toJson() {
    ObjectNode json =
        JsonNodeFactory.instance.objectNode().put("node", node).put("outcome", kind.toString());
    return answer instanceof ObjectNode fields ? json.setAll(fields) : json.put("problem", problem);
  }
}

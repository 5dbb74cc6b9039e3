package retile.program.health;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import retile.program.process.ProgramThreads;

/**
 * Passes if any address of a host takes a connection, and for HTTP, answers a GET with a status
 * from 200 to 399. The JDK's HTTP clients try only a name's first address, so this writes the
 * request itself.
 */
public final class NetworkCheck implements HealthProbe {
  private static final Pattern STATUS_LINE =
      Pattern.compile("HTTP/\\d(?:\\.\\d)? (\\d{3})(?: .*)?");
  private static final int MOST_ADDRESSES = 8;
  private static final int LONGEST_LINE = 8_192;

  /** A server may take a connection that is closed before its answer is read for an error. */
  private static final int MOST_BYTES_READ = 1 << 20;

  private final String host;
  private final int port;
  private final Optional<URI> url;

  /** No look-up can be cut short, so one that hangs is shared by the checks that follow. */
  private CompletableFuture<InetAddress[]> lookUp =
      CompletableFuture.completedFuture(new InetAddress[0]);

  /** Checks a TCP port. */
  public NetworkCheck(String host, int port) {
    this.host = host;
    this.port = port;
    url = Optional.empty();
  }

  /** Checks a URL, with no proxy, and follows no redirect. */
  public NetworkCheck(URI url) {
    this.url = Optional.of(URI.create(url.toASCIIString()));
    host = url.getHost();
    int usual = isSecure(url) ? 443 : 80;
    port = url.getPort() < 0 ? usual : url.getPort();
  }

  @Override
  public Optional<String> check(Duration limit) throws InterruptedException {
    long deadline = System.nanoTime() + limit.toNanos();
    String target = url.map(URI::toString).orElse(host + " port " + port);
    CompletableFuture<Optional<String>> result = new CompletableFuture<>();
    List<Socket> opened = new ArrayList<>();
    try {
      List<InetAddress> addresses =
          Stream.of(addresses().get(limit.toNanos(), TimeUnit.NANOSECONDS))
              .limit(MOST_ADDRESSES)
              .toList();
      Queue<IOException> failures = new ConcurrentLinkedQueue<>();
      for (InetAddress address : addresses) {
        Socket socket = new Socket(Proxy.NO_PROXY);
        opened.add(socket);
        ProgramThreads.start(
            "probe",
            () -> {
              try (socket) {
                ask(socket, address, () -> result.complete(Optional.empty()));
              } catch (IOException e) {
                failures.add(e);
                if (failures.size() == addresses.size()) {
                  result.complete(Optional.of(mostTelling(failures)));
                }
              }
            });
      }
      return result
          .get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)
          .map(why -> target + ": " + why);
    } catch (TimeoutException e) {
      return Optional.of(target + ": timed out after " + limit.toMillis() + " ms");
    } catch (ExecutionException e) {
      return Optional.of(target + ": the host name is not known");
    } finally {
      closeLater(opened, result.isDone() ? deadline - System.nanoTime() : 0);
    }
  }

  private CompletableFuture<InetAddress[]> addresses() {
    if (lookUp.isDone()) {
      CompletableFuture<InetAddress[]> next = new CompletableFuture<>();
      lookUp = next;
      ProgramThreads.start(
          "look-up",
          () -> {
            try {
              next.complete(InetAddress.getAllByName(host));
            } catch (UnknownHostException e) {
              next.completeExceptionally(e);
            }
          });
    }
    return lookUp;
  }

  private void ask(Socket plain, InetAddress address, Runnable onPass) throws IOException {
    plain.connect(new InetSocketAddress(address, port));
    // A port that nobody listens on can be given to this end, which then reaches itself.
    if (plain.getLocalSocketAddress().equals(plain.getRemoteSocketAddress())) {
      throw new ConnectException("Connection refused");
    }
    if (url.isEmpty()) {
      onPass.run();
      return;
    }
    URI page = url.get();
    Socket socket = isSecure(page) ? secure(plain) : plain;
    String path =
        (page.getRawPath().isEmpty() ? "/" : page.getRawPath())
            + (page.getRawQuery() == null ? "" : "?" + page.getRawQuery());
    socket
        .getOutputStream()
        .write(
            ("GET "
                    + path
                    + " HTTP/1.1\r\nHost: "
                    + host
                    + (page.getPort() < 0 ? "" : ":" + port)
                    + "\r\nUser-Agent: retile\r\nAccept: */*\r\nConnection: close\r\n\r\n")
                .getBytes(ISO_8859_1));
    InputStream in = new BufferedInputStream(socket.getInputStream());
    int status = readStatus(in);
    if (status >= 400) {
      throw new IOException("answered with status " + status);
    }
    onPass.run();
    byte[] rest = new byte[LONGEST_LINE];
    for (int left = MOST_BYTES_READ, count = 0; left > 0 && count >= 0; left -= count) {
      count = in.read(rest);
    }
  }

  private Socket secure(Socket plain) throws IOException {
    SSLSocket socket =
        (SSLSocket)
            ((SSLSocketFactory) SSLSocketFactory.getDefault())
                .createSocket(plain, host.replaceAll("[\\[\\]]", ""), port, true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    return socket;
  }

  /** Skips interim answers, such as 103. */
  private static int readStatus(InputStream in) throws IOException {
    while (true) {
      Matcher line = STATUS_LINE.matcher(readLine(in));
      if (!line.matches()) {
        throw new IOException("the answer is not HTTP");
      }
      int status = Integer.parseInt(line.group(1));
      if (status >= 200) {
        return status;
      }
      while (!readLine(in).isEmpty()) {
        // Its headers do not matter.
      }
    }
  }

  private static String readLine(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.read(); next != '\n' && line.length() < LONGEST_LINE; next = in.read()) {
      if (next < 0) {
        throw new IOException("the connection was closed with no answer");
      }
      line.append((char) next);
    }
    return line.toString().strip();
  }

  /** An address that refuses says less than one that answers badly. */
  private static String mostTelling(Collection<IOException> failures) {
    IOException chosen =
        Collections.min(
            failures, Comparator.comparing(failure -> failure instanceof SocketException));
    return Objects.requireNonNullElse(chosen.getMessage(), chosen.toString());
  }

  /** Closing a socket ends its thread, however slowly the server writes. */
  private static void closeLater(List<Socket> sockets, long nanos) {
    CompletableFuture.delayedExecutor(nanos, TimeUnit.NANOSECONDS, Runnable::run)
        .execute(
            () -> {
              for (Socket socket : sockets) {
                try {
                  socket.close();
                } catch (IOException ignored) {
                  // Nothing more can be done with it.
                }
              }
            });
  }

  private static boolean isSecure(URI url) {
    return url.getScheme().equalsIgnoreCase("https");
  }
}

<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>retile</groupId>
    <artifactId>retile</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <!-- Built only under the profiles "bench" and "lint", so that no ordinary build downloads OR-Tools. -->
  <artifactId>bench</artifactId>
  <description>The benchmarks behind docs/performance.md. Each has a run script in its own folder.</description>

  <properties>
    <ortools.version>9.15.6755</ortools.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>platform.api</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>allocation</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>solver.search</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>solver.choco</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>solver.ojalgo</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>system.file</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>simulator</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>cli</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>allocation</artifactId>
      <type>test-jar</type>
      <scope>compile</scope>
    </dependency>
    <!-- Compiling needs none of the native libraries, which are large. -->
    <dependency>
      <groupId>com.google.ortools</groupId>
      <artifactId>ortools-java</artifactId>
      <version>${ortools.version}</version>
      <exclusions>
        <exclusion>
          <groupId>com.google.ortools</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <profiles>
    <!-- Puts OR-Tools, with its native libraries, in target/lib for bench/solvers/run. -->
    <profile>
      <id>cp-sat</id>
      <dependencies>
        <dependency>
          <groupId>com.google.ortools</groupId>
          <artifactId>ortools-java</artifactId>
          <version>${ortools.version}</version>
        </dependency>
      </dependencies>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <version>3.8.1</version>
            <executions>
              <execution>
                <phase>package</phase>
                <goals>
                  <goal>copy-dependencies</goal>
                </goals>
                <configuration>
                  <includeGroupIds>com.google.ortools,com.google.protobuf,net.java.dev.jna</includeGroupIds>
                  <outputDirectory>${project.build.directory}/lib</outputDirectory>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>

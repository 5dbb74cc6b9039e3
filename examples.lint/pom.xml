<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>retile</groupId>
    <artifactId>retile</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <!-- Each example is a project of its own that a user can copy, so it cannot inherit the profile "lint". -->
  <artifactId>examples.lint</artifactId>
  <description>Compiles the examples' sources under Checkstyle, Error Prone and NullAway.</description>

  <dependencies>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>platform.api</artifactId>
    </dependency>
  </dependencies>

  <build>
    <sourceDirectory>${project.basedir}/../examples</sourceDirectory>
  </build>
</project>

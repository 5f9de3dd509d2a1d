@echo off
rem Double-click to check the installation of xlspares.
setlocal
set "folder=%LOCALAPPDATA%\xlspares"
if defined XLSPARES_HOME set "folder=%XLSPARES_HOME%"
if not exist "%folder%\env\Scripts\python.exe" goto absent
"%folder%\env\Scripts\python.exe" -I -m xlspares doctor
goto end

:absent
echo xlspares is not installed for this user. Double-click install.cmd.

:end
echo.
pause

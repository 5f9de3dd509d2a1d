@echo off
rem Double-click to remove xlspares. Workbooks are kept.
setlocal
set "folder=%LOCALAPPDATA%\xlspares"
if defined XLSPARES_HOME set "folder=%XLSPARES_HOME%"
if not exist "%folder%\env\Scripts\python.exe" goto absent
"%folder%\env\Scripts\python.exe" -I -m xlspares uninstall
goto end

:absent
echo xlspares is not installed for this user.

:end
echo.
pause
